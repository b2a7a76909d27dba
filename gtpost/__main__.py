from gtpost.cli import main

raise SystemExit(main())
