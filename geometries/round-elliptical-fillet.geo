// A shaft that steps from diameter d to D through an elliptical fillet. The y axis is its axis.
DefineConstant[
  D = {30, Name "Gross diameter D"},
  d = {20, Name "Net diameter d"},
  a = {1.5, Name "Semi-axis across the bar a"},
  b = {3, Name "Semi-axis along the bar b"}
];
Include "parts/elliptical-fillet.geo";
