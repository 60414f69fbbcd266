using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of how the sampler behaved.
public static partial class Plots
{
    private const int MostDivergences = 150;
    private const string Diverged = "Divergent draw";

    /// <summary>Each chain's draws in order.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="names">Variables or elements; by default all, or the 12 that mix worst.</param>
    public static Figure Trace(Posterior posterior, params IEnumerable<string> names) => new(
        "Traces",
        "The chains should overlap in one level band. A chain that drifts, sticks or keeps apart has not found the posterior.",
        Selection.Names(posterior, names).Select(name => TraceChart(posterior, name)))
    { Columns = 3 };

    /// <summary>For each chain, a histogram of its draws' ranks among those of all chains.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="names">Variables or elements; by default all, or the 12 that mix worst.</param>
    public static Figure Rank(Posterior posterior, params IEnumerable<string> names) => new(
        "Ranks",
        "Chains that agree each have about a tenth of their draws in every tenth of the ranks, so all lines stay near the dashed one.",
        Selection.Names(posterior, names).Select(name => RankChart(posterior, name)))
    { Columns = 3 };

    /// <summary>Each pair of values against each other, with divergent draws marked.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="names">From two to eight values; by default the four that best explain the divergences, or that mix worst.</param>
    public static Figure Pairs(Posterior posterior, params IEnumerable<string> names)
    {
        string[] chosen = Selection.Names(posterior, names);
        chosen = names.Any() ? chosen : Selection.Suspects(posterior, posterior.Summary().Rows, 4);
        if (chosen.Length is < 2 or > 8)
        {
            throw new InputException(
                $"A pairs plot needs from 2 to 8 values that vary, but has {Format.Count(chosen.Length)}. Name the ones to show.");
        }

        bool[] divergent = Selection.Divergent(posterior);
        int[] Draws(bool diverged, int most) =>
            Selection.Spread([.. Enumerable.Range(0, divergent.Length).Where(i => divergent[i] == diverged)], most);
        int[] plain = Draws(false, 500), marked = Draws(true, MostDivergences);
        return new(
            "Pairs",
            $"{Format.Count(plain.Length, "draw")}, evenly spaced. A narrow ridge means that the data cannot tell two values apart."
            + (marked.Length == 0 ? "" : $" Crosses are {(marked.Length < posterior.Divergences ? "a sample of " : "")}the divergent draws:"
                + " where they gather is where the sampler has trouble."),
            chosen.SelectMany((across, i) => chosen.Skip(i + 1).Select(up => PairChart(across, up))))
        { Columns = chosen.Length > 2 ? 3 : 1 };

        Chart PairChart(string across, string up)
        {
            double[] xs = posterior.Draws(across), ys = posterior.Draws(up);
            return new Chart(new Sample(xs).Axis(across), new Sample(ys).Axis(up)) { Height = chosen.Length > 2 ? 200 : null }
                .Points(plain.Select(i => xs[i]), plain.Select(i => ys[i]), Palette.Blue.WithOpacity(0.35), size: 4)
                .Points(
                    marked.Select(i => xs[i]),
                    marked.Select(i => ys[i]),
                    Palette.Vermilion,
                    marked.Length > 0 ? Diverged : null,
                    Symbol.Cross);
        }
    }

    /// <summary>The spread of the energy beside that of its changes from draw to draw.</summary>
    /// <param name="posterior">Draws from NUTS or HMC.</param>
    public static Figure Energy(Posterior posterior)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        PosteriorChain[] chains = [.. posterior.Chains.Where(chain => double.IsFinite(chain.EBfmi))];
        if (chains.Length == 0)
        {
            throw new InputException("These draws have no energies to plot. Only NUTS and HMC record them.");
        }

        var levels = new Sample(
            chains.SelectMany(chain => chain.Energy.Zip(Enumerable.Repeat(chain.Energy.Average(), chain.Length), (e, mean) => e - mean)));
        var changes = new Sample(chains.SelectMany(chain => chain.Energy.Skip(1).Zip(chain.Energy, (after, before) => after - before)));
        double[] at = Sample.Grid(Math.Min(levels.Min, changes.Quantile(0.001)), Math.Max(levels.Quantile(0.999), changes.Quantile(0.999)));
        return new(
            "Energy",
            "If the changes are much narrower than the energy itself, the sampler reaches the tails only slowly. "
            + $"The lowest E-BFMI, which measures this, is {Format.Fixed(chains.Min(chain => chain.EBfmi), 2)}; under 0.3 is poor.",
            Filled(new Chart(Axis.Linear("Energy"), DensityAxis) { Height = 180 }, at, levels.Density(at), "Energy, less its chain's mean")
                .Line(at, changes.Density(at), Palette.Orange, "Change from one draw to the next", dashed: true));
    }

    private static string? ChainLegend(Posterior posterior, int chain) =>
        posterior.Chains.Count is > 1 and <= 8 ? $"Chain {Format.Count(chain + 1)}" : null;

    private static Chart TraceChart(Posterior posterior, string name)
    {
        var chart = new Chart(Axis.Linear("Draw") with { Whole = true }, new Sample(posterior.Draws(name)).Axis("Value"))
        {
            Title = name,
            Height = 120,
        };
        var marked = new List<(double Draw, double Value)>();
        for (int c = 0; c < posterior.Chains.Count; c++)
        {
            double[] draws = posterior.Draws(name, c);

            // The lowest and the highest of each short stretch look the same as all of it, and keep the page small.
            int stretch = 1 + (draws.Length / Math.Clamp(800 / posterior.Chains.Count, 10, 200));
            int[] kept =
            [
                .. Enumerable.Range(0, draws.Length).Chunk(stretch)
                    .SelectMany(part => new[] { part.MinBy(i => draws[i]), part.MaxBy(i => draws[i]) }.Distinct().Order()),
            ];
            chart.Line(
                kept.Select(i => i + 1.0),
                kept.Select(i => draws[i]),
                Palette.Series(c).WithOpacity(0.65),
                ChainLegend(posterior, c),
                width: 0.7f);
            marked.AddRange(
                posterior.Chains[c].Divergent.Index().Where(draw => draw.Item).Select(draw => (draw.Index + 1.0, draws[draw.Index])));
        }

        (double Draw, double Value)[] shown = Selection.Spread(marked, MostDivergences);
        return chart.Points(
            shown.Select(at => at.Draw), shown.Select(at => at.Value), Palette.Ink, shown.Length > 0 ? Diverged : null, Symbol.Cross, 4);
    }

    private static Chart RankChart(Posterior posterior, string name)
    {
        double[][] shares = RankShares(posterior, name, bins: 10);
        double top = Math.Max(0.2, 1.05 * shares.Max(chain => chain.Max()));
        var chart = new Chart(Percentages("Rank among all draws", 1), Percentages("Share of chain", top)) { Title = name, Height = 120 }
            .HorizontalRule(0.1);
        foreach ((int c, double[] chain) in shares.Index().Where(chain => posterior.Chains[chain.Index].Length > 0))
        {
            IEnumerable<double> edges = chain.SelectMany((_, bin) => new[] { bin / 10.0, (bin + 1) / 10.0 });
            chart.Line(edges, chain.SelectMany(share => new[] { share, share }), Palette.Series(c), ChainLegend(posterior, c), width: 1.4f);
        }

        return chart;
    }

    /// <summary>
    /// The share of each chain's draws in each bin of ranks. Tied draws are spread evenly over the ranks that they share.
    /// </summary>
    internal static double[][] RankShares(Posterior posterior, string name, int bins)
    {
        double[] draws = posterior.Draws(name);
        int[] owners = [.. posterior.Chains.SelectMany((chain, c) => Enumerable.Repeat(c, chain.Length))];
        Array.Sort(draws, owners);
        double[][] shares = [.. posterior.Chains.Select(_ => new double[bins])];
        for (int start = 0, end = 0; start < draws.Length; start = end)
        {
            while (end < draws.Length && draws[end].Equals(draws[start]))
            {
                end++;
            }

            double from = (double)start * bins / draws.Length, to = (double)end * bins / draws.Length;
            for (int bin = (int)from; bin < to; bin++)
            {
                double part = (Math.Min(to, bin + 1) - Math.Max(from, bin)) / (to - from);
                foreach (int chain in owners.AsSpan(start..end))
                {
                    shares[chain][bin] += part / posterior.Chains[chain].Length;
                }
            }
        }

        return shares;
    }

    private static Axis Percentages(string label, double? max = null) =>
        Axis.Linear(label, 0, max) with { TickText = share => Format.Short(100 * share) + "%" };
}
