"""Television on a carrier: the radiated systems as data, a transmitter and a receiver."""

from vitsmon.signals.off_air.transmitter import Transmission, modulate, to_iq_codes

__all__ = ["Transmission", "modulate", "to_iq_codes"]
