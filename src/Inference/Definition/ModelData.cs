using System.Numerics;
using System.Runtime.CompilerServices;
using Inference.Graph;

namespace Inference;

/// <summary>
/// Observing the other kinds of .NET data. These are extensions, so a call that fits one of the model's own keeps to that.
/// </summary>
public static class ModelData
{
    /// <summary>Declares observed values from an expression of data alone, or from anything that converts to one.</summary>
    [OverloadResolutionPriority(-1)]
    public static void Observe(this Model model, string name, Distribution distribution, Expr values)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(values);
        model.ObserveData(name, distribution, values.IsData ? new(Nodes.Constant(Support.ValuesOf(values), values.Shape))
            : throw new ModelException(
                $"{name} depends on an unknown, so it cannot be observed. Give its density to AddLogDensity, with any Jacobian."));
    }

    /// <summary>Declares one observed outcome, as 1 for true and 0 for false.</summary>
    public static void Observe(this Model model, string name, Distribution distribution, bool values) =>
        Observe(model, name, distribution, (Expr)(values ? 1 : 0));

    /// <summary>Declares observed numbers of any type.</summary>
    public static void Observe<T>(this Model model, string name, Distribution distribution, IEnumerable<T> values)
        where T : struct, INumberBase<T> => Observe(model, name, distribution, values.ToExpr());

    /// <summary>Declares observed outcomes, as 1 for true and 0 for false.</summary>
    public static void Observe(this Model model, string name, Distribution distribution, IEnumerable<bool> values) =>
        Observe(model, name, distribution, values.ToExpr());

    /// <summary>Declares observed numbers of which some are missing (null).</summary>
    public static void Observe<T>(this Model model, string name, Distribution distribution, IEnumerable<T?> values)
        where T : struct, INumberBase<T> => Given(model).Observe(name, distribution, Numbers(values));

    /// <summary>Declares observed outcomes of which some are missing (null).</summary>
    public static void Observe(this Model model, string name, Distribution distribution, IEnumerable<bool?> values) =>
        Given(model).Observe(name, distribution, Numbers(values));

    /// <summary>Declares a matrix of observed numbers, by its rows, of which some are missing (null).</summary>
    public static void Observe<T>(this Model model, string name, Distribution distribution, IEnumerable<IEnumerable<T?>> values)
        where T : struct, INumberBase<T> => Given(model).ObserveWithGaps(name, distribution, Table(name, values));

    /// <summary>Declares a matrix of observed counts or categories of which some are missing (null).</summary>
    public static void Observe(this Model model, string name, Distribution distribution, int?[,] values) =>
        Given(model).ObserveWithGaps(name, distribution, Model.WithGaps(name, values));

    /// <summary>Declares observed numbers, makes the missing (null) ones unknowns, and returns the completed vector.</summary>
    public static Expr Impute<T>(this Model model, string name, Distribution distribution, IEnumerable<T?> values)
        where T : struct, INumberBase<T> => Given(model).Impute(name, distribution, Numbers(values));

    /// <summary>Declares observed outcomes, makes the missing (null) ones discrete unknowns, and returns the completed vector.</summary>
    public static Expr Impute(this Model model, string name, Distribution distribution, IEnumerable<bool?> values) =>
        Given(model).Impute(name, distribution, Numbers(values));

    /// <summary>Declares a matrix by its rows, makes the missing (null) numbers unknowns, and returns the completed matrix.</summary>
    public static Expr Impute<T>(this Model model, string name, Distribution distribution, IEnumerable<IEnumerable<T?>> values)
        where T : struct, INumberBase<T> => Given(model).ImputeGaps(name, distribution, Table(name, values));

    private static Model Given(Model model) => model ?? throw new ArgumentNullException(nameof(model));

    private static double?[] Numbers<T>(IEnumerable<T?> values)
        where T : struct, INumberBase<T> => [.. values.Select(value => value is { } known ? double.CreateChecked(known) : (double?)null)];

    private static double?[] Numbers(IEnumerable<bool?> values) =>
        [.. values.Select(value => value switch { true => 1, false => 0, null => (double?)null })];

    private static Expr Table<T>(string name, IEnumerable<IEnumerable<T?>> rows)
        where T : struct, INumberBase<T>
    {
        int row = 0;
        return Expr.Jagged(rows, cells => Model.WithGaps($"{name}[{row++}]", Numbers(cells)));
    }
}
