// A shaft whose small cross hole and wide groove peak within a few per cent of each other.
SetFactory("OpenCASCADE");
model = "solid";
DefineConstant[ depth = 2.2 ];
L = 90;
Cylinder(1) = {0, 0, 0, 0, L, 0, 10};
Cylinder(2) = {-20, 30, 0, 40, 0, 0, 1};
Torus(3) = {0, 0, 0, 12.5 - depth, 2.5};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{Volume{3};}
Translate{0, 60, 0}{Volume{3};}
BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
