namespace Inference.Models.Tables;

/// <summary>The largest inputs that are accepted. Each lies well above real use, so that passing one points to a mistake.</summary>
public static class Limits
{
    /// <summary>Rows of a table.</summary>
    public static Limit Rows { get; } = new(20_000_000, "rows in a table");

    /// <summary>Columns of a table.</summary>
    public static Limit Columns { get; } = new(200_000, "columns in a table");

    /// <summary>Rows times columns.</summary>
    public static Limit Cells { get; } = new(120_000_000, "cells in a table");

    /// <summary>The length of one field, in bytes of UTF-8.</summary>
    public static Limit FieldLength { get; } = new(100_000, "bytes in a field");

    /// <summary>The length of one row of text, in bytes of UTF-8.</summary>
    public static Limit RowLength { get; } = new(16_000_000, "bytes in a row");

    /// <summary>The size of a text file, after unpacking if it is packed.</summary>
    public static Limit UnpackedBytes { get; } = new(1_000_000_000, "bytes of unpacked size");

    /// <summary>The size of a workbook after unpacking.</summary>
    public static Limit WorkbookBytes { get; } = new(400_000_000, "bytes of unpacked size for a workbook");

    /// <summary>The size of a Stata or SPSS file, which is held in memory while it is read.</summary>
    public static Limit DataFileBytes { get; } = new(400_000_000, "bytes in a Stata or SPSS file");

    /// <summary>The memory that a table's cells take. A text that repeats down a column is held once.</summary>
    public static Limit TableMemory { get; } = new(600_000_000, "bytes of memory for a table");

    /// <summary>The size of a JSON config.</summary>
    public static Limit ConfigBytes { get; } = new(10_000_000, "bytes in a config");

    /// <summary>Controls matched to one case.</summary>
    public static Limit ControlsInSet { get; } = new(100, "controls in a set");

    /// <summary>Members of one household.</summary>
    public static Limit PeopleInHousehold { get; } = new(100, "people in a household");

    /// <summary>Days from a study's first date to its last: about 137 years.</summary>
    public static Limit DaysSpanned { get; } = new(50_000, "days in the span of dates");
}
