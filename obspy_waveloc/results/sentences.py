"""The one place where a diagnostic becomes a sentence."""

from .diagnostics import Diagnostic

# Each template takes a diagnostic's subject and values. Reasons for a rejection are clauses.
_TEMPLATES = {
    # What was not used.
    "dropped": "Dropped {subject}: {reason}.",
    "second_sensor": "{subject} was not used, since {used} serves for its station.",
    "no_component": (
        "Dropped {subject}: its direction is unknown, or it is a horizontal without its fellow."
    ),
    "no_response": "Not counted toward Mw: {subject}. Of each, {reason}.",
    "no_magnitude": "There is no Mw: too few waveforms are both clear and of a known response.",
    "rough_response": (
        "{subject} did not count toward Mw: a sensitivity alone does not describe a short-period "
        "sensor at {frequency_hz:.3g} Hz."
    ),
    "far_stations": (
        "Only the {count} nearest stations within {range_km:g} km are used, and so not {subject}."
    ),
    "off_surface": (
        "The waveforms of {subject} were not fitted: synthetics are for sensors near the free "
        "surface, and above the source."
    ),
    "too_many_wavelengths": (
        "Waveforms of {subject} were not fitted: they travel too many wavelengths in this band."
    ),
    "no_azimuth": "The horizontals of {subject} were not fitted: P does not show their azimuths.",
    "outside_band": "The waveforms of {subject} were not fitted: the band is outside the sensor's.",
    "window_dropped": "The {phase} waveform of {subject} was not fitted: {reason}.",
    "unmatched": "These waveforms do not resemble their synthetics, and give no shift: {subject}.",
    "zero_phase_filter": (
        "The records went through a zero-phase filter ({filter}), so they give no first motions."
    ),
    "not_inverted": "The waveforms were not inverted: {reason}",
    "start_rejected": (
        "The waveforms were not inverted, since the origin to start from is rejected."
    ),
    # What was assumed, and how the result was found.
    "assumed": "{text}",
    "azimuths_from_p": "The azimuths of {subject} are not stated, and were taken from P.",
    "fitted": (
        "Fitted velocity at {low_hz:.3g} to {high_hz:.3g} Hz in {windows} windows, with a "
        "variance reduction of {variance_reduction:.0%}. The free surface is at a depth of "
        "{surface_km:g} km."
    ),
    "ablation": (
        "Ablation: with the envelopes' shifts alone, the hypocentre would lie "
        "{without_waveforms_km:.3g} km away. With the search in depth but no step by the "
        "waveforms' kernels, it would lie {without_kernel_steps_km:.3g} km away."
    ),
    "mechanism_spread": (
        "68 % of resampled mechanisms lie within a Kagan angle of {kagan_deg:.1f}°."
    ),
    # What a catalogue showed.
    "inverted": (
        "{origins} of {events} events have a waveform origin, {mechanisms} a focal mechanism, and "
        "{magnitudes} an Mw."
    ),
    "event_outcome": "{subject} ({status}): {reason}",
    "calibrated": (
        "The time shifts, gains and reliabilities of {sensors} sensors were learned from {events} "
        "events."
    ),
    "too_few_to_calibrate": (
        "Nothing was learned of the stations: that takes {needed} events with a waveform origin."
    ),
    "reversed_vertical": "The vertical of {subject} is reversed. That was corrected.",
    "turned_horizontals": (
        "The horizontals of {subject} are turned {azimuth_deg:.0f}° ± {error_deg:.0f}° clockwise "
        "from their stated azimuths, or the ground there turns the waves. That was corrected."
    ),
    "mirrored_horizontals": (
        "One horizontal of {subject} is reversed, or the two are swapped: north points to "
        "{azimuth_deg:.0f}° ± {error_deg:.0f}°, and east anticlockwise of it. That was corrected."
    ),
    "azimuth_found": (
        "The first horizontal of {subject} points to {azimuth_deg:.0f}° ± {error_deg:.0f}°."
    ),
    # Reasons for a rejection.
    "few_onsets": (
        "too few clear onsets agree with it ({arrivals} of {clear}); the records may hold noise "
        "alone, or the start may be too far off"
    ),
    "scattered_onsets": (
        "the onsets scatter {scale:.0f} times as much as the model's error allows; the start may "
        "be too far off"
    ),
    "few_shifts": (
        "only {arrivals} arrivals at {stations} stations have waveforms that fit and agree"
    ),
    "poor_waveform_fit": "the synthetics fit the waveforms little better than unrelated ones would",
    "on_edge": "it lies on the edge of the volume or of the time window that was searched",
    "unresolved_mechanism": "the data leave the mechanism uncertain by {kagan_deg:.0f}°",
    "few_polarities": (
        "the waveforms do not fit, and without them it takes {needed} first motions, not {count}"
    ),
    "long_rupture": (
        "a rupture of {duration_s:.3g} s is no point source at these distances and periods; use "
        "CentroidLocator"
    ),
}


def sentence(diagnostic: Diagnostic) -> str:
    """Put a diagnostic into words.

    Examples
    --------
    >>> sentence(Diagnostic("reversed_vertical", "XX.ALFA..HH"))
    'The vertical of XX.ALFA..HH is reversed. That was corrected.'
    """
    return _TEMPLATES[diagnostic.code].format(subject=diagnostic.subject, **diagnostic.values)
