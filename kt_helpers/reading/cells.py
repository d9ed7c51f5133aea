"""Gauss rules for VTK's solid cells, with the shape functions taken from VTK itself."""

from functools import cache

import numpy as np

from ..models.checks import Array
from ..models.numerics import gauss

# VTK's cell type -> its shape, and its count of corners. More nodes than corners make it quadratic.
SOLIDS = {
    **dict.fromkeys((10, 24), ("tetrahedron", 4)),
    **dict.fromkeys((11, 12, 25, 29, 33), ("hexahedron", 8)),
    **dict.fromkeys((13, 26, 32), ("wedge", 6)),
    **dict.fromkeys((14, 27), ("pyramid", 5)),
}


@cache
def cell_rule(cell_type: int, order: int) -> tuple[Array, Array, Array]:
    """Weights (point), shape functions (point, node) and derivatives (point, 3, node), `order` points each way.

    VTK maps hexahedra and pyramids from the unit cube. For the others the cube is collapsed onto the cell.
    """
    from vtkmodules.vtkCommonDataModel import vtkGenericCell

    nodes, line = gauss(order)
    r, s, t = (axis.ravel() for axis in np.meshgrid(nodes, nodes, nodes, indexing="ij"))
    weights = np.einsum("i,j,k", line, line, line).ravel()
    shape = SOLIDS[cell_type][0]
    if shape in ("tetrahedron", "wedge"):
        weights, s = weights * (1 - r), s * (1 - r)
    if shape == "tetrahedron":
        weights, t = weights * (1 - r - s), t * (1 - r - s)

    cell = vtkGenericCell()
    cell.SetCellType(cell_type)
    count = cell.GetNumberOfPoints()
    shapes, derivatives = np.empty((len(r), count)), np.empty((len(r), 3 * count))
    for i, point in enumerate(zip(r, s, t, strict=True)):
        cell.InterpolateFunctions(point, shapes[i])
        # VTK's own derivatives of some quadratic cells refer to another parameter range; differences do not.
        for axis, step in enumerate(1e-5 * np.eye(3)):
            ahead, behind = np.empty(count), np.empty(count)
            cell.InterpolateFunctions(tuple(point + step), ahead)
            cell.InterpolateFunctions(tuple(point - step), behind)
            derivatives[i, axis * count : (axis + 1) * count] = (ahead - behind) / 2e-5
    return weights, shapes, derivatives.reshape(len(r), 3, count)
