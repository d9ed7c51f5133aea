"""Reading files: the printed numbers of the papers, and users' tables and meshes."""
