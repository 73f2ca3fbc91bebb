// A flat bar with two holes of different sizes, and nearly the same peak.
SetFactory("OpenCASCADE");
model = "solid";
L = 100;
Box(1) = {-15, 0, -3, 30, L, 6};
Cylinder(2) = {0, 35, -5, 0, 0, 10, 4};
Cylinder(3) = {10, 65, -5, 0, 0, 10, 1.5};
BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
