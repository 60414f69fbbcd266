using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Collapses a sum of squared residuals that are linear in the data, so that its cost no longer grows with the rows.</summary>
/// <remarks>
/// Rows are grouped so that each coefficient u and each unknown weight has one value in a group. The group's sum is then its total
/// weight times the square of its mean residual, plus |R u|², where R is the triangular factor of its centred columns. Centring is what
/// keeps the digits of data far from 0.
/// </remarks>
internal sealed class SufficientStatistics : Simplify
{
    // The factorisation takes rows times columns squared: this many take a few seconds.
    private const double MostOperations = 2e10;

    protected override Node? Rewrite(Node node) =>
        base.Rewrite(node) ?? (node.Operation is Sum && node[0].Length >= MergeRows.FewestRows ? Collapse(node[0]) ?? Weighted(node[0]) : null);

    /// <summary>Counts times a linear predictor, as each coefficient times the total of its weighted column.</summary>
    private static Node? Weighted(Node term)
    {
        if (!(term.Is(MultiplyUnlessZero) || term.Is(Multiply)) || term[0].Values is not { Length: > 1 } weights
            || term[1].Operation is not MatrixProduct { Columns: 1, Inner: > 0 } product || term[1][0].Values is not { Length: > 1 } matrix
            || !term[0].Range.IsBounded || !term[1][0].Range.IsBounded || term[1][1].Range is not { MayBeNaN: false, HoldsInfinity: false })
        {
            return null;
        }

        var turned = new MatrixProduct(product.Inner, product.Rows, 1, !product.Transposed);
        return Nodes.Sum(turned.Of(Nodes.Constant(matrix), Nodes.Constant(weights)) * term[1][1]);
    }

    private static Node? Collapse(Node term)
    {
        if (WeightedSquare.Of(term) is not { } square)
        {
            return null;
        }

        int rows = term.Length;
        var terms = new LinearForm(square.Residual).Terms;
        var varying = terms.FindAll(each => each.Column is not null);
        int width = varying.Count;
        if (width == 0 || width > rows / 4 || (double)rows * width * width > MostOperations
            || !varying.TrueForAll(each => HasSafeSize(each.Column!))
            || (square.DataWeights is { } given && !(HasSafeSize(given) && Array.TrueForAll(given, weight => weight > 0))))
        {
            return null;
        }

        // One triangle serves all groups if nothing that multiplies it differs between them.
        bool isPooled = square.Weight.Length == 1 && varying.TrueForAll(each => each.Coefficient.Length == 1);
        if ((!isPooled && width > 16)
            || RowGroups.Find([square.Weight, .. terms.Select(each => each.Coefficient)], rows, isPooled
                ? rows / 2
                : rows / (1 + width)) is not { } groups)
        {
            return null;
        }

        var data = new CentredColumns([.. varying.Select(each => each.Column!)], square.DataWeights, groups);
        Node[] coefficients = [.. varying.Select(each => groups.Restrict(each.Coefficient))];

        // An intercept nearly cancels the mean of the outcome. That comes first, so that smaller terms keep their digits.
        Node MeanOf(double[][] means, bool ofData) => Nodes.Total([.. coefficients.Select((coefficient, k) =>
            (coefficient.Dependence == Dependence.None) == ofData ? Nodes.Constant(means[k]) * coefficient : 0)]);
        Node mean = Nodes.Total([.. terms.Where(each => each.Column is null).Select(each => groups.Restrict(each.Coefficient))])
            + MeanOf(data.Means, ofData: true) + MeanOf(data.Means, ofData: false) + MeanOf(data.MeanErrors, ofData: true);

        Node weight = groups.Restrict(square.Weight), between = Nodes.Constant(data.GroupWeights) * Square.Of(mean);
        return isPooled
            ? weight * (Nodes.Sum(between) + Nodes.Sum(
                Square.Of(new MatrixProduct(width, width, 1).Of(Nodes.Constant(data.PooledTriangle()), Nodes.Concat(coefficients)))))
            : Nodes.Sum(weight * (between + WithinEachGroup(data.GroupTriangles(), coefficients)));
    }

    private static Node WithinEachGroup(double[][] triangles, Node[] coefficients)
    {
        int width = coefficients.Length;
        Node Entry(int row, int column) => Nodes.Constant(Array.ConvertAll(triangles, triangle => triangle[(row * width) + column]));
        return Nodes.Total([.. Enumerable.Range(0, width).Select(row =>
            Square.Of(Nodes.Total([.. Enumerable.Range(row, width - row).Select(column => Entry(row, column) * coefficients[column])])))]);
    }

    /// <summary>Whether the squares of a column neither overflow nor all underflow.</summary>
    private static bool HasSafeSize(double[] column) =>
        Interval.Of(column) is { MayBeNaN: false } range && Math.Max(-range.Lower, range.Upper) is 0 or (> 1e-60 and < 1e60);

    /// <summary>A term as data weights times an unknown weight times the square of a residual.</summary>
    private sealed record WeightedSquare(double[]? DataWeights, Node Weight, Node Residual)
    {
        public static WeightedSquare? Of(Node term)
        {
            var factors = new Factors(term);
            List<Node> others = [.. factors.Vectors];
            Node? residual = others.Find(factor => factor.Is(Square))
                ?? others.Find(factor => factor.Values is null && others.Count(factor.Equals) == 2);
            if (residual is null)
            {
                return null;
            }

            others.Remove(residual);
            if (!residual.Is(Square))
            {
                others.Remove(residual);
            }

            var square = new WeightedSquare(null, factors.Scalar ?? 1, residual.Is(Square) ? residual[0] : residual);
            square = others.Aggregate(square, (all, factor) => all.Times(factor, 1));

            // A scale stays outside the residual: y / sd - mu / sd would lose the digits that y - mu keeps.
            while (square.Residual is var scaled && scaled.Length > 1
                && (scaled.Is(Divide) ? 1 : scaled.Is(Multiply)
                    ? Array.FindIndex(scaled.Arguments, part => part.Length == 1 || part.Values is not null)
                    : -1) is >= 0 and var k)
            {
                (var scale, int power) = (new Factors(scaled[k]), scaled.Is(Divide) ? -2 : 2);
                square = scale.Vectors.Append(scale.Scalar ?? 1)
                    .Aggregate(square, (all, factor) => all.Times(factor, power)) with
                { Residual = scaled[1 - k] };
            }

            return square;
        }

        private WeightedSquare Times(Node factor, int power) => factor.Values is { Length: > 1 } values
            ? this with { DataWeights = Columns.Times(DataWeights, Array.ConvertAll(values, value => Math.Pow(value, power))) }
            : this with { Weight = Weight * Pow.Of(factor, power) };
    }
}
