namespace Inference.Modes;

/// <summary>Tells which mode each draw lies in, by the values in which the modes differ most.</summary>
internal sealed class ModeVisits
{
    private const int ValuesPerPair = 3;

    // A draw is in a mode when it is within so many of that mode's standard deviations, as a root mean square.
    private const double Reach = 3;

    private readonly ModeMass[] _modes;
    private readonly int[] _columns;

    public ModeVisits(Posterior posterior, ModeMass[] modes)
    {
        _modes = modes;
        _columns = [.. modes.Skip(1).SelectMany(other => Differences(posterior, modes[0], other).Take(ValuesPerPair)).Distinct()];
        (Draws, Entries) = (new int[modes.Length], new int[modes.Length]);
        Homes = [.. posterior.Chains.Select(Follow)];
    }

    /// <summary>For each mode, how many draws lie in it.</summary>
    public int[] Draws { get; }

    /// <summary>For each mode, how often a chain came to it from another.</summary>
    public int[] Entries { get; }

    /// <summary>For each chain, the mode that holds most of its draws; -1 if none does.</summary>
    public int[] Homes { get; }

    /// <summary>The columns in which two modes differ, the clearest first. Parameters come before what follows from them.</summary>
    public static IEnumerable<int> Differences(Posterior posterior, ModeMass a, ModeMass b)
    {
        int[] all = [.. Enumerable.Range(0, a.Centres.Length).Where(k => Gap(k) > 0).OrderByDescending(Gap)];
        int[] parameters = Array.FindAll(all, k => posterior.Variables[posterior.Index.VariableAt(k)].Kind == VariableKind.Parameter);
        int[] chosen = parameters.Length > 0 && Gap(parameters[0]) > 1 ? parameters : all;
        return chosen.TakeWhile((k, rank) => rank == 0 || Gap(k) > 1);

        double Gap(int k) => Math.Abs(a.Centres[k] - b.Centres[k]) / (Spread(a, k) + Spread(b, k));
    }

    private static double Spread(ModeMass mode, int column) => mode.Spreads[column] + (1e-9 * Math.Abs(mode.Centres[column])) + 1e-100;

    private int Follow(PosteriorChain chain)
    {
        int[] counts = new int[_modes.Length];
        for (int draw = 0, last = -1; draw < chain.Length; draw++)
        {
            if (ModeOf(chain, draw) is >= 0 and var mode)
            {
                counts[mode]++;
                Draws[mode]++;
                Entries[mode] += last >= 0 && last != mode ? 1 : 0;
                last = mode;
            }
        }

        return Array.FindIndex(counts, count => 2 * count > chain.Length);
    }

    private int ModeOf(PosteriorChain chain, int draw)
    {
        (int best, double least) = (-1, double.PositiveInfinity);
        for (int m = 0; m < _modes.Length; m++)
        {
            (double squares, double logVolume) = (0, 0);
            foreach (int column in _columns)
            {
                double spread = Spread(_modes[m], column), z = (chain.Columns[column].Span[draw] - _modes[m].Centres[column]) / spread;
                (squares, logVolume) = (squares + (z * z), logVolume + Math.Log(spread));
            }

            double misfit = (squares / 2) + logVolume - _modes[m].Log;
            (best, least) = squares <= Reach * Reach * _columns.Length && misfit < least ? (m, misfit) : (best, least);
        }

        return best;
    }
}
