// A shaft with a spanner flat, which ends in fillets.
SetFactory("OpenCASCADE");
model = "solid";
L = 80;
Cylinder(1) = {0, 0, 0, 0, L, 0, 10};
Box(2) = {7, 30, -15, 10, 18, 30};
ends() = Curve In BoundingBox{6.9, 29.9, -16, 7.1, 30.1, 16};
ends() += Curve In BoundingBox{6.9, 47.9, -16, 7.1, 48.1, 16};
cutter() = Fillet{2}{ends()}{1.5};
BooleanDifference{Volume{1}; Delete;}{Volume{cutter()}; Delete;}
Physical Surface("fixed") = Surface In BoundingBox{-99, -0.01, -99, 99, 0.01, 99};
Physical Surface("load") = Surface In BoundingBox{-99, L - 0.01, -99, 99, L + 0.01, 99};
