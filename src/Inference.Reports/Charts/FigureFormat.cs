namespace Inference.Reports;

/// <summary>The kind of file that a figure is saved as.</summary>
public enum FigureFormat
{
    /// <summary>A vector image whose text can be edited.</summary>
    Svg,

    /// <summary>A bitmap at twice the screen's resolution.</summary>
    Png,
}
