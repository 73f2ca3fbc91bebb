// Half of a flat bar that steps from width d to D through two elliptical fillets.
DefineConstant[
  D = {30, Name "Gross width D"},
  d = {20, Name "Net width d"},
  a = {3, Name "Semi-axis across the bar a"},
  b = {8, Name "Semi-axis along the bar b"}
];
Include "parts/elliptical-fillet.geo";
Physical Curve("symmetry_x") = {6};
