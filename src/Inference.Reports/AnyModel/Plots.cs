namespace Inference.Reports;

/// <summary>Single plots, to save as SVG or PNG. Each kind of result adds its own in its folder.</summary>
public static partial class Plots;
