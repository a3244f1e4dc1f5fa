"""Making Qt's SVG drawings look the same in other programs.

pyqtgraph draws lines in the data's coordinates, with a width in pixels. Qt writes that as
`vector-effect="non-scaling-stroke"`. rsvg and others ignore it, and fill the plot with one line.
"""

import re
import xml.etree.ElementTree as ET

_SVG = "http://www.w3.org/2000/svg"
_XLINK = "http://www.w3.org/1999/xlink"
_NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_POINT = re.compile(f"({_NUMBER}),({_NUMBER})")
_POINT_ATTRIBUTES = {f"{{{_SVG}}}path": "d", f"{{{_SVG}}}polyline": "points"}
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # which a user's text may hold


def portable_svg(svg: bytes) -> bytes:
    """Move the points of such lines to where they are drawn, and name a fallback for each font."""
    ET.register_namespace("", _SVG)
    ET.register_namespace("xlink", _XLINK)
    root = ET.fromstring(_NOT_IN_XML.sub(b"", svg))
    for group in root.iter(f"{{{_SVG}}}g"):
        if family := group.get("font-family"):
            # A browser does not know Qt's "Sans Serif", and would take a serif font.
            group.set("font-family", f"'{family}', sans-serif")
        if "transform" not in group.attrib or not any(map(_is_non_scaling, group)):
            continue
        transform = group.attrib.pop("transform")
        for shape in group:
            if _is_non_scaling(shape):
                name = _POINT_ATTRIBUTES[shape.tag]
                shape.set(name, _transformed(shape.get(name, ""), transform))
                del shape.attrib["vector-effect"]
            else:
                shape.set("transform", f"{transform} {shape.get('transform', '')}".strip())
    return bytes(ET.tostring(root, encoding="utf-8", xml_declaration=True))


def _is_non_scaling(shape: ET.Element) -> bool:
    return shape.tag in _POINT_ATTRIBUTES and shape.get("vector-effect") == "non-scaling-stroke"


def _transformed(points: str, transform: str) -> str:
    """Qt writes each transform as a matrix, and each point as absolute "x,y"."""
    a, b, c, d, e, f = map(float, re.findall(_NUMBER, transform))

    def moved(point: re.Match[str]) -> str:
        x = float(point[1])
        y = float(point[2])
        return f"{a * x + c * y + e:.2f},{b * x + d * y + f:.2f}"

    return _POINT.sub(moved, points)
