"""The part's endurance limit over the material's, for the margin against vibration."""

from gtpost.case.duty_keys import Vibration
from gtpost.hand_calcs.endurance.factors import Chain, part_over_specimen
from gtpost.model.model import Model


def endurance_chain(model: Model) -> tuple[float, Chain]:
    """Heat makes a notch worse, so its factor is taken at the hottest steady temperature."""
    chain = Chain(keys=model.case.keys.vibration or Vibration())
    hottest = max(float(each.max()) for each in model.loading.steady_temperatures())
    with model.case.at("vibration"):
        return part_over_specimen(chain, hottest), chain
