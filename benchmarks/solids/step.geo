// A thick bar with a step on one side, whose fillet peaks beside its tangent line.
SetFactory("OpenCASCADE");
model = "solid";
L = 70;
Box(1) = {-10, 0, -6, 20, L, 12};
Box(2) = {4, 30, -10, 20, L, 20};
cutter() = Fillet{2}{Curve In BoundingBox{3.9, 29.9, -11, 4.1, 30.1, 11}}{1};
BooleanDifference{Volume{1}; Delete;}{Volume{cutter()}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
