using Inference.Models.Tables;

namespace Inference;

/// <summary>A table's columns as a model's data. A column may hold numbers, or yes and no, which count as 1 and 0.</summary>
public static class ColumnData
{
    /// <summary>Declares a column as observed values. Blank cells are missing, and add nothing to the likelihood.</summary>
    public static void Observe(this Model model, string name, Distribution distribution, Column values)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.Observe(name, distribution, Numbers(values));
    }

    /// <summary>Declares a column as observed values, makes its blank cells unknowns, and returns the completed vector.</summary>
    public static Expr Impute(this Model model, string name, Distribution distribution, Column values)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Impute(name, distribution, Numbers(values));
    }

    /// <summary>A column as a vector of data. A blank cell is an error that names it: for such a predictor, use Impute.</summary>
    public static Expr ToExpr(this Column column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return Array.ConvertAll(Numbers(column.Required()), number => number!.Value);
    }

    private static double?[] Numbers(Column column)
    {
        ArgumentNullException.ThrowIfNull(column);
        if (column.Kind == ColumnKind.YesNo)
        {
            return Array.ConvertAll(column.YesNo(), answer => answer is { } known ? Convert.ToDouble(known) : (double?)null);
        }

        return Array.ConvertAll(column.Numbers(), number => double.IsNaN(number) ? (double?)null : number);
    }
}
