"""Material files, and their properties as curves against temperature."""
