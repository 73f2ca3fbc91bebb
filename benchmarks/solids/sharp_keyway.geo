// A shaft of 25 with an end-milled keyway 8 x 4, whose floor radius is 0.25.
SetFactory("OpenCASCADE");
model = "solid";
DefineConstant[ r = 0.25, length = 14 ];
L = 70; a = (L - length) / 2;
Cylinder(1) = {0, 0, 0, 0, L, 0, 12.5};
Box(2) = {8.5, a, -4, 10, length, 8};
Cylinder(3) = {8.5, a, 0, 10, 0, 0, 4};
Cylinder(4) = {8.5, a + length, 0, 10, 0, 0, 4};
BooleanUnion(5) = {Volume{2}; Delete;}{Volume{3, 4}; Delete;};
cutter() = Fillet{5}{Curve In BoundingBox{8.4, 0, -5, 8.6, L, 5}}{r};
BooleanDifference{Volume{1}; Delete;}{Volume{cutter()}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
