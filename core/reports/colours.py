"""The colour of each product and family, the same on screen and in the export."""

from core.plant import Plant

# Picked by a search for the widest distances, both to full colour vision and without red, green or blue cones.
# The first eight lie furthest apart, and each shows on a light and a dark ground. More would only look like these.
PALETTE = (
    "#77AADD", "#EE8866", "#227766", "#EEDD77", "#664499", "#AA7711", "#7777DD", "#884411",
    "#FFAAAA", "#99DDEE", "#CC88AA", "#886699", "#BBEEAA", "#BBBBFF", "#BBBB33", "#778855",
    "#55CCCC", "#AA9911", "#CC6688", "#886611", "#1177BB", "#AA77AA", "#AA5577", "#3399CC",
)  # fmt: skip
# The luminance against which black and white have the same contrast, by the WCAG's measure.
_MIDDLE_GREY = 0.179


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
    return PALETTE[index % len(PALETTE)]


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on the colour."""
    red, green, blue = linear_light(colour)
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > _MIDDLE_GREY else "#FFFFFF"


def linear_light(colour: str) -> list[float]:
    """The red, green and blue of a colour code, from 0 to 1 and without sRGB's gamma."""
    channels = (channel / 255 for channel in bytes.fromhex(colour[1:]))
    return [share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in channels]
