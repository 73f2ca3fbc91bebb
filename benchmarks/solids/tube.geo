// A tube of 30 x 3 with a hole through one wall.
SetFactory("OpenCASCADE");
model = "solid";
L = 90;
Cylinder(1) = {0, 0, 0, 0, L, 0, 15};
Cylinder(2) = {0, -1, 0, 0, L + 2, 0, 12};
Cylinder(3) = {0, 45, 0, 20, 0, 0, 3};
BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
