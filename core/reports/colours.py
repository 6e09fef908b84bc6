"""The colour of each product and family, the same on screen and in the export."""

from colorsys import hls_to_rgb, rgb_to_hls

from core.plant import Plant

# Paul Tol's muted and light schemes, which the colour-blind can tell apart. Later rounds are lighter or darker.
_PALETTE = (
    "#77AADD",
    "#EE8866",
    "#44BB99",
    "#EEDD88",
    "#AA4499",
    "#99DDFF",
    "#999933",
    "#FFAABB",
    "#332288",
    "#117733",
    "#CC6677",
    "#BBCC33",
)
_SHADES = (0.0, 0.14, -0.14)


def bar_colours(plant: Plant, by_family: bool = False) -> dict[str, str]:
    """A colour code for each product and task. A product's own colour holds unless families are shown."""
    names = dict.fromkeys([*(route.product for route in plant.routes), *plant.product])
    groups = {name: plant.family(name) if by_family else name for name in names}
    position = {group: index for index, group in enumerate(dict.fromkeys(groups.values()))}
    colours = {name: nth_colour(position[group]) for name, group in groups.items()}
    for product in plant.products:
        if not by_family and product.colour_code:
            colours[product.name] = product.colour_code
    return colours


def nth_colour(index: int) -> str:
    turn, place = divmod(index, len(_PALETTE))
    hue, lightness, saturation = rgb_to_hls(*_channels(_PALETTE[place]))
    lightness = min(0.88, max(0.2, lightness + _SHADES[turn % len(_SHADES)]))
    return "#" + "".join(f"{round(255 * channel):02X}" for channel in hls_to_rgb(hue, lightness, saturation))


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on the colour."""
    red, green, blue = _channels(colour)
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 0.52 else "#FFFFFF"


def _channels(colour: str) -> list[float]:
    return [channel / 255 for channel in bytes.fromhex(colour[1:])]
