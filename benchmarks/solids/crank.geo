// Two offset journals, joined by a web with fillets.
SetFactory("OpenCASCADE");
model = "solid";
L = 70;
Cylinder(1) = {0, 0, 0, 0, 31, 0, 8};
Box(2) = {-13, 30, -13, 38, 10, 26};
Cylinder(3) = {12, 39, 0, 0, 31, 0, 8};
BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
roots() = Curve In BoundingBox{-9, 29.9, -9, 9, 30.1, 9};
roots() += Curve In BoundingBox{3, 39.9, -9, 21, 40.1, 9};
Fillet{4}{roots()}{2}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
