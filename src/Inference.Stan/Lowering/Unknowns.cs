using Inference.Stan.Evaluation;
using Inference.Stan.Library;
using Inference.Stan.Library.Distributions;
using Inference.Stan.Library.Functions;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Lowering;

/// <summary>Declares Stan's parameters as the engine's unknowns.</summary>
/// <remarks>
/// A parameter is one unknown of the same name where the engine has its constraint. Otherwise it is a tracked value that is built from
/// unknowns whose draws are not kept.
/// </remarks>
internal sealed class Unknowns(Model model, Machine machine)
{
    private readonly List<(string Leaf, string Unknown, Func<Container, Value> Of)> _sources = [];

    /// <summary>The unknowns behind a parameter, and their values where it has these.</summary>
    public IEnumerable<(string Name, double[] Values)> Behind(string leaf, Container values) =>
        _sources.Where(source => source.Leaf == leaf).Select(source => (source.Unknown, Flatten(source.Of(values)).Numbers));

    /// <summary>Declares a parameter of plain type, and returns its numbers.</summary>
    public Container Bounded(SizedType leaf, Distribution? prior, Value? lower, Value? upper)
    {
        (lower, upper) = (Finite(lower), Finite(upper));
        if (lower is { IsKnown: true } least && upper is { IsKnown: true } greatest)
        {
            machine.Require(
                greatest - least, new("above 0", width => width > 0, null), $"The upper bound of {leaf.Name} less its lower one");
        }

        prior ??= Dist.Flat();
        return Direct(leaf, lower is null && upper is null ? prior : prior.Bounded(lower?.Expr, upper?.Expr));

        Value? Finite(Value? bound) => bound is null or { IsNumber: true, Number: double.NegativeInfinity or double.PositiveInfinity }
            ? null
            : (Value?)leaf.Spread(bound.Value);
    }

    public Container Shifted(SizedType leaf, Value offset, Value multiplier)
    {
        (offset, multiplier) = (leaf.Spread(offset), leaf.Spread(multiplier));
        machine.Require(multiplier, Domain.Positive, $"The multiplier of {leaf.Name}");
        machine.AddJacobian(Sum(Log(multiplier)) * (multiplier.IsScalar ? leaf.Count : 1));
        Value raw = Hidden(leaf, "raw", Dist.Flat(), leaf.Count, values => offset.IsKnown && multiplier.IsKnown
            ? (values - offset) / multiplier
            : throw Fault.Unsupported($"An initial value for {leaf.Name}, whose offset or multiplier is a parameter,", "Leave it out."));
        return Tracked(leaf, offset + (multiplier * raw));
    }

    /// <summary>Declares a parameter whose type is a constraint. Without a prior it is flat within that constraint.</summary>
    public Container Structured(SizedType leaf, Distribution? prior)
    {
        (string type, int size) = (leaf.Declared.Name, leaf.Sizes[0]);
        int each = leaf.Sizes.Aggregate(1, (count, next) => count * next), count = leaf.Count / each;
        if (type == "simplex" && leaf.ArraySizes.Length == 0 && size > 1)
        {
            AddConstant(prior is null ? -LogGamma(size) : 0);
            return Direct(leaf, prior ?? Dist.Dirichlet(Fn.Repeat(1, size)));
        }

        if (type is "simplex" or "row_stochastic_matrix")
        {
            return Tracked(leaf, Simplexes(leaf, "shares", leaf.Count / leaf.Sizes[^1], leaf.Sizes[^1], values => values));
        }

        if (leaf.ArraySizes.Length == 0 && VectorPrior(type, size) is { } whole)
        {
            return Direct(leaf, whole);
        }

        return Tracked(leaf, Join([.. Enumerable.Range(0, count).Select(i => Element(
            leaf,
            FormattableString.Invariant($"{i + 1}"),
            prior,
            values => values.Gather(
                leaf.Sizes.Length == 1 ? Form.Vector : Form.Matrix, size, each / size, (r, c) => (i * each) + (r * (each / size)) + c)))]));
    }

    private Container Direct(SizedType leaf, Distribution prior)
    {
        _sources.Add((leaf.Name, leaf.Name, values => values));
        Expr unknown = model.Parameter(leaf.Name, prior, labels: leaf.Labels);
        return unknown.Rank == 0 ? Container.Of(Form.Vector, Value.Of(unknown)) : new(Form.Vector, leaf.Count, 1, unknown);
    }

    /// <summary>
    /// Keeps a value with the draws. Its parts are taken from what is kept, so that they can be recomputed from the draws.
    /// </summary>
    public Container Tracked(SizedType leaf, Value value)
    {
        Expr kept = model.Track(leaf.Name, leaf.Shape.Length == 0 ? value[0].Expr : Flatten(value).Expr, leaf.Labels);
        if (value.IsKnown)
        {
            return Join([value]);
        }

        return kept.Rank == 0 ? Container.Of(Form.Vector, Value.Of(kept)) : new(Form.Vector, leaf.Count, 1, kept);
    }

    /// <summary>One vector or matrix of a parameter.</summary>
    private Value Element(SizedType leaf, string part, Distribution? prior, Func<Container, Value> of)
    {
        (string type, int rows, int columns) = (leaf.Declared.Name, leaf.Sizes[0], leaf.Sizes[^1]);
        switch (type)
        {
            case "unit_vector":
                Value free = Hidden(leaf, part, Dist.Flat(), rows, of);
                machine.AddJacobian(-0.5 * Sum(Square(free)));
                return free / Sqrt(Sum(Square(free)));
            case "column_stochastic_matrix":
                return Transpose(Simplexes(leaf, part, columns, rows, values => Transpose(of(values))));
            case "sum_to_zero_matrix":
                (Value left, Value right) = (StructuredTransforms.Contrasts(rows), StructuredTransforms.Contrasts(columns));
                Value core =
                    Hidden(leaf, part, Dist.Flat(), (rows - 1) * (columns - 1), values => Times(Transpose(left), Times(of(values), right)));
                return Times(left, Times(core.Items.As(Form.Matrix, rows - 1, columns - 1), Transpose(right)));
            case "cholesky_factor_corr" or "corr_matrix":
                return rows == 1 ? 1 : Correlation(leaf, part, prior, of);
            case "cholesky_factor_cov":
                return rows >= columns
                    ? Triangle(leaf, part, of)
                    : throw Fault.Error($"{leaf.Name} needs at least as many rows as columns.");
            case "cov_matrix":
                Value factor = Triangle(leaf, part, values => Cholesky(of(values)));
                machine.AddJacobian(LogJacobianOfSquare(factor));
                return TimesOwnTranspose(factor);
            default:
                return VectorPrior(type, rows) is { } whole ? Hidden(leaf, part, whole, rows, of) : 0;
        }
    }

    private Distribution? VectorPrior(string type, int size)
    {
        if (type is "ordered" or "positive_ordered")
        {
            // The engine normalises an ordered prior by the number of orders, and Stan does not.
            AddConstant(-LogGamma(size + 1));
            return (type == "ordered" ? Dist.Flat() : Dist.Flat().Bounded(lower: 0)).Ordered();
        }

        return type == "sum_to_zero_vector" && size > 1 ? Dist.Flat().SumToZero() : null;
    }

    private Value Simplexes(SizedType leaf, string part, int count, int size, Func<Container, Value> of)
    {
        if (size == 1)
        {
            return Fill(Form.Matrix, count, 1, 1);
        }

        AddConstant(-count * LogGamma(size));
        return From(model.Parameter(Source(leaf, part, of), Dist.Dirichlet(Fn.Repeat(1, size)), rows: count, keep: false), isKnown: false);
    }

    private Value Correlation(SizedType leaf, string part, Distribution? prior, Func<Container, Value> of)
    {
        (int size, bool isFactor) = (leaf.Sizes[0], leaf.Declared.Name != "corr_matrix");
        Distribution uniform = isFactor ? Dist.LkjCholesky(size, 1) : Dist.Lkj(size, 1);
        Value value = From(model.Parameter(Source(leaf, part, of), prior ?? uniform, keep: false), isKnown: false);
        if (prior is null)
        {
            // The engine has this constraint only with this prior, so its density is taken out again.
            Value slope = isFactor ? Dot(Container.Build(Form.Vector, size, k => size - 1 - k), Log(Diagonal(value))) : 0;
            machine.Terms.Add(machine.At, Multivariate.LogLkjVolume(size, 1) - slope);
        }

        return value;
    }

    private Value Triangle(SizedType leaf, string part, Func<Container, Value> of)
    {
        (int rows, int columns) = (leaf.Sizes[0], leaf.Sizes[1]);
        int[] below = [.. Enumerable.Range(0, rows * columns).Where(i => i % columns < i / columns)];
        Value diagonal = Hidden(leaf, $"{part}, diagonal", Dist.Flat().Bounded(lower: 0), columns, values => Diagonal(of(values)));
        Value others = Hidden(
            leaf, part, Dist.Flat(), below.Length, values => of(values).Items.Gather(Form.Vector, below.Length, 1, (k, _) => below[k]));
        return Build(rows, columns, (i, j) => (j - i) switch
        {
            0 => diagonal[i],
            < 0 => others[Array.BinarySearch(below, (i * columns) + j)],
            _ => 0,
        });
    }

    private Value Hidden(SizedType leaf, string part, Distribution prior, int length, Func<Container, Value> of) => length == 0
        ? Fill(Form.Vector, 0, 1, 0)
        : From(model.Parameter(Source(leaf, part, of), prior, length, keep: false), isKnown: false);

    private string Source(SizedType leaf, string part, Func<Container, Value> of)
    {
        _sources.Add((leaf.Name, $"{leaf.Name} ({part})", of));
        return _sources[^1].Unknown;
    }

    private void AddConstant(Value term)
    {
        if (term.Number != 0)
        {
            machine.Terms.Add(machine.At, term);
        }
    }
}
