"""Results and measurements in the formats of other programs."""

SPREADSHEETS = (".csv", ".tsv", ".xlsx")
VTK = (".pvd", ".vtr", ".vtk")
SUFFIXES = SPREADSHEETS + VTK
