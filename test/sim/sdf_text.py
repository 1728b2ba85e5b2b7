"""Small pieces of SDF from which the tests write their worlds."""

CHAIR = "<include><uri>model://wheelchair</uri></include>"


def box(size):
    return f"<box><size>{size}</size></box>"


def cylinder(radius, length):
    return f"<cylinder><radius>{radius}</radius><length>{length}</length></cylinder>"


def polyline(*points):
    return f"<polyline>{''.join(f'<point>{x} {y}</point>' for x, y in points)}<height>1</height></polyline>"


def mesh(uri, inside=""):
    return f"<mesh><uri>{uri}</uri>{inside}</mesh>"


def pose(text, attributes=""):
    return f"<pose {attributes}>{text}</pose>"


def shape(geometry, at="", tag="collision"):
    return f'<{tag} name="{tag} at {at}">{pose(at)}<geometry>{geometry}</geometry></{tag}>'


def model(name, *shapes, inside=""):
    return f'<model name="{name}">{inside}<link name="link">{"".join(shapes)}</link></model>'


def block(name, size, x, y=0, z=0.5, yaw=0):
    return model(name, shape(box(size)), inside=pose(f"{x} {y} {z} 0 0 {yaw}"))


def include(uri, inside=""):
    return f"<include><uri>{uri}</uri>{inside}</include>"


def sdf(content):
    return f'<sdf version="1.9">{content}</sdf>'


def world(*content, chair=CHAIR):
    return sdf(f'<world name="room">\n{chair}\n{"".join(content)}\n</world>')
