from cryonet.mesh.nodes import Array, Mesh

__all__ = ["Array", "Mesh"]
