"""One of our events in a few lines, for a console or a notebook."""

from html import escape

from obspy.core.event import Event

from .origins import rejections


def summary_lines(event: Event) -> list[tuple[str, str]]:
    """Give a label and a text for each thing that a user asks first."""
    origin = event.preferred_origin()
    magnitude = event.preferred_magnitude()
    ellipse, quality = origin.origin_uncertainty, origin.quality
    axes_km = ellipse.max_horizontal_uncertainty / 1e3, ellipse.min_horizontal_uncertainty / 1e3
    depth_km = origin.depth / 1e3
    error_km = origin.depth_errors.uncertainty / 1e3
    place = f"{origin.latitude:.5f}°, {origin.longitude:.5f}°"
    lines = [
        ("Time", f"{origin.time} ± {origin.time_errors.uncertainty:.3f} s"),
        ("Epicentre", f"{place}; 68 % ellipse {axes_km[0]:.2f} x {axes_km[1]:.2f} km"),
        ("Depth", f"{depth_km:.2f} ± {error_km:.2f} km below sea level"),
    ]
    if magnitude:
        error = f" ± {magnitude.mag_errors.uncertainty:.2f}"
        lines.append((magnitude.magnitude_type, f"{magnitude.mag:.2f}{error}"))
    fit = f"{quality.used_phase_count} arrivals at {quality.used_station_count} stations; "
    fit += f"RMS {quality.standard_error:.3f} s"
    if mechanism := event.preferred_focal_mechanism():
        tensor, planes = mechanism.moment_tensor, mechanism.nodal_planes
        angles = [
            f"{p.strike:.0f}/{p.dip:.0f}/{p.rake:.0f}"
            for p in (planes.nodal_plane_1, planes.nodal_plane_2)
        ]
        lines.append(
            ("Planes", f"{' and '.join(angles)}; {tensor.double_couple:.0%} double couple")
        )
        texts = [each.text for each in mechanism.comments if "isotropic" in each.text]
        lines += [("Source", text) for text in texts]
        (data,) = tensor.data_used
        fit = f"variance reduction {tensor.variance_reduction:.0f} % on {data.station_count} "
        fit += f"stations, at {data.shortest_period:.3g} to {data.longest_period:.3g} s"
    lines += [
        ("Fit", f"{fit}; gap {quality.azimuthal_gap:.0f}°"),
        ("Status", origin.evaluation_status),
    ]
    return lines + [("Because", reason) for reason in rejections(origin)]


def summary_text(lines: list[tuple[str, str]]) -> str:
    """Lay out some lines for a console."""
    return "\n".join(f"{label:<10} {text}" for label, text in lines)


class Summarised:
    """A result that shows itself by its Event's summary."""

    event: Event

    def __repr__(self) -> str:
        return summary_text(summary_lines(self.event))

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = (
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(text)}</td></tr>"
            for label, text in summary_lines(self.event)
        )
        return f"<table>{''.join(rows)}</table>"
