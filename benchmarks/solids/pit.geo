// A square bar with a small round pit in one face.
SetFactory("OpenCASCADE");
model = "solid";
L = 60;
Box(1) = {-8, 0, -8, 16, L, 16};
Sphere(2) = {8.1, 30, 2, 0.5};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
