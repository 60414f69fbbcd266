using System.Runtime.CompilerServices;
using Inference.Diagnostics;

namespace Inference.Results;

/// <summary>
/// Summarises a posterior's columns one at a time, by the conventions of R's posterior package. Estimates use every draw.
/// Diagnostics need chains of one length, so they use the last draws of each chain, as many as the shortest usable one has.
/// </summary>
internal sealed class ColumnSummariser
{
    /// <summary>Each half of a chain needs two draws for a variance.</summary>
    public const int ShortestUsableChain = 4;

    // In a shorter chain a healthy sampler may repeat one draw throughout by chance.
    private const int ShortestStuckChain = 10;

    private readonly Posterior _posterior;
    private readonly List<PosteriorChain> _usable = [];
    private readonly int _commonLength;
    private readonly double[] _all, _split, _work;
    private readonly Ranking _ranking;

    public ColumnSummariser(Posterior posterior)
    {
        _posterior = posterior;
        foreach (PosteriorChain chain in posterior.Chains)
        {
            if (chain.Length >= ShortestUsableChain)
            {
                _commonLength = _usable.Count == 0 ? chain.Length : Math.Min(_commonLength, chain.Length);
                _usable.Add(chain);
            }
        }

        _all = new double[posterior.DrawCount];
        _split = new double[Halves * (_commonLength / 2)];
        _work = new double[_split.Length];
        _ranking = new Ranking(_all.Length);
    }

    private int Halves => 2 * _usable.Count;

    public ParameterSummary Summarise(int column)
    {
        int index = _posterior.Index.VariableAt(column);
        PosteriorVariable variable = _posterior.Variables[index];
        var summary = new ParameterSummary { Name = variable.ElementName(column - _posterior.Index.StartOf(index)), Kind = variable.Kind };
        if (_all.Length == 0)
        {
            return summary;
        }

        _posterior.CopyColumn(column, _all);
        double mean = Convergence.Mean(_all);
        if (!double.IsFinite(mean) && Array.Exists(_all, double.IsNaN))
        {
            return summary with { HasNonFinite = true };
        }

        _ranking.Sort(_all);
        double least = _ranking.Quantile(0), greatest = _ranking.Quantile(1);
        bool isFinite = double.IsFinite(least) && double.IsFinite(greatest);

        // Squares of draws near the ends of the double range would overflow or vanish; a power of two rescales them exactly.
        int exponent = isFinite && greatest > least ? Math.ILogB(Math.Max(-least, greatest)) : 0;
        double unit = Math.Abs(exponent) > 300 ? Math.ScaleB(1, Math.Max(exponent, -1000)) : 1;
        if (unit != 1)
        {
            Divide(_all, unit, _all);
            mean = Convergence.Mean(_all) * unit;
        }

        summary = summary with
        {
            Mean = mean,
            Sd = Math.Sqrt(Convergence.Variance(_all, mean / unit)) * unit,
            Lower = _ranking.Quantile(0.025),
            Median = _ranking.Quantile(0.5),
            Upper = _ranking.Quantile(0.975),
            IsConstant = least == greatest && _all.Length > 1,
            HasNonFinite = !isFinite,
        };
        if (summary.IsConstant || _usable.Count == 0)
        {
            return summary;
        }

        summary = summary with { TailShape = isFinite ? TailShape(mean / unit, summary.Sd / unit) : double.NaN };
        return _posterior.IsChain ? Diagnose(summary, column, unit) : summary with { McseMean = summary.Sd / Math.Sqrt(_all.Length) };
    }

    private ParameterSummary Diagnose(ParameterSummary summary, int column, double unit)
    {
        Split(column);
        double tail = Math.Min(EssBelow(_ranking.Quantile(0.05)), EssBelow(_ranking.Quantile(0.95)));
        Divide(_split, unit, _work);
        double mcse = summary.Sd / Math.Sqrt(Convergence.Ess(_work, Halves));
        if (_split.Length != _all.Length)
        {
            _ranking.Sort(_split);
        }

        // Folding makes a variable with two equally common values constant, which says nothing against its chains.
        _ranking.FoldedScores(summary.Median, _work);
        double folded = Convergence.RHat(_work, Halves);
        _ranking.Scores(_work);
        double plain = Convergence.RHat(_work, Halves);
        double bulk = Convergence.Ess(_work, Halves);
        int stuck = summary.Kind == VariableKind.Parameter ? FindStuckChain(column) : -1;
        return summary with
        {
            RHat = folded > plain ? folded : plain,
            EssBulk = bulk,
            EssTail = stuck < 0 ? tail : double.NaN,
            McseMean = mcse,
            IsEssCapped = bulk == Convergence.EssCap(_work.Length),
            StuckChain = stuck,
        };
    }

    /// <summary>Pareto k of the longer tail. It is fitted only where one draw has a real share of the variance, as few columns do.</summary>
    private double TailShape(double mean, double sd)
    {
        (double least, double greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in _all)
        {
            (least, greatest) = (double.MinNative(least, value), double.MaxNative(greatest, value));
        }

        double furthest = Math.Max(greatest - mean, mean - least) / sd;
        return _all.Length < SamplingLimits.LeastDrawsForTails || furthest * furthest < SamplingLimits.LeastShareOfOneDraw * _all.Length
            ? double.NaN
            : GeneralisedPareto.ShapeOfUpperTail(greatest - mean > mean - least ? _all : Array.ConvertAll(_all, value => -value));
    }

    // A chain of odd length loses its middle draw.
    private void Split(int column)
    {
        int half = _commonLength / 2;
        for (int c = 0; c < _usable.Count; c++)
        {
            ReadOnlySpan<double> chain = _usable[c].Columns[column].Span[^_commonLength..];
            chain[..half].CopyTo(_split.AsSpan(2 * c * half));
            chain[^half..].CopyTo(_split.AsSpan(((2 * c) + 1) * half));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double EssBelow(double quantile)
    {
        double[] split = _split, work = _work;
        for (int i = 0; i < split.Length; i++)
        {
            work[i] = split[i] <= quantile ? 1 : 0;
        }

        return Convergence.Ess(work, Halves);
    }

    private static void Divide(double[] values, double unit, double[] result)
    {
        values.CopyTo(result, 0);
        for (int i = 0; unit != 1 && i < result.Length; i++)
        {
            result[i] /= unit;
        }
    }

    // Chains from elsewhere do not say which columns are discrete, and a whole number may rightly stay put.
    private int FindStuckChain(int column)
    {
        for (int c = 0; c < _posterior.Chains.Count; c++)
        {
            ReadOnlySpan<double> chain = _posterior.Chains[c].Columns[column].Span;
            if (chain.Length >= ShortestStuckChain && chain[0] == chain[^1] && !chain.ContainsAnyExcept(chain[0]))
            {
                return Array.TrueForAll(_all, double.IsInteger) ? -1 : c;
            }
        }

        return -1;
    }
}
