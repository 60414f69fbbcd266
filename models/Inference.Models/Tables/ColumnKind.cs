namespace Inference.Models.Tables;

/// <summary>The narrowest reading that fits every value of a column.</summary>
public enum ColumnKind
{
    /// <summary>Every cell is missing.</summary>
    Empty,

    /// <summary>Spellings of yes and no, 1 and 0 among them.</summary>
    YesNo,

    /// <summary>Numbers. Excel's serial dates are numbers too.</summary>
    Number,

    /// <summary>Dates.</summary>
    Date,

    /// <summary>Anything else.</summary>
    Text,
}
