// A shaft with a hole drilled 30 degrees off square.
SetFactory("OpenCASCADE");
model = "solid";
L = 80;
Cylinder(1) = {0, 0, 0, 0, L, 0, 10};
Cylinder(2) = {-20, 40 - 20 * Tan(Pi / 6), 0, 40, 40 * Tan(Pi / 6), 0, 2};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
