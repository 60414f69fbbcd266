using Inference.Results;
using static System.FormattableString;

namespace Inference.Modes;

/// <summary>Holds a run's draws against the census of modes.</summary>
/// <param name="posterior">The draws.</param>
/// <param name="census">The peaks.</param>
/// <param name="joinsTheDraws">Whether a chain that starts on a peak comes among the draws.</param>
internal sealed class ModeChecks(Posterior posterior, Census census, Func<Mode, bool> joinsTheDraws)
{
    // With so many entries into each mode, the draws weigh the modes themselves, and R-hat and the ESS can tell how well.
    private const int LeastEntries = 20;
    private const int MostModesNamed = 3, MostProbed = 4;

    // A negligible mode with less than this share is not worth a note.
    private const double LeastShareNoted = 1e-4;

    private readonly Mode[] _weighed = [.. census.Modes.Where(mode => mode.Mass is not null).OrderByDescending(mode => mode.Mass!.Log)];

    public static string AdviceOnModes(FindingReader reader) => reader switch
    {
        { WroteTheModel: false } => "The data allow more than one explanation. Narrow the priors to the one that you believe, or report "
            + $"each. Where the fit allows it, tempering ({(reader.UsesTheTool ? "--sampler tempering" : "SamplerKind.Tempering")}) "
            + "gives each its share.",
        _ => $"Tempering ({(reader.UsesTheTool ? "--method tempering" : "SamplerKind.Tempering")}) crosses between modes and gives each "
            + "its share. If a mode is implausible, rule it out by a prior or a bound.",
    };

    /// <summary>"b = 1.2 and c = 3", in the order of the columns, so that two modes read alike.</summary>
    public static string PlaceOf(Posterior posterior, Mode mode, Mode other) => string.Join(
        " and ",
        ModeVisits.Differences(posterior, mode.Mass!, other.Mass!).Take(2).Order()
            .Select(column => Invariant($"{posterior.Index.NameOf(column)} = {Centre(mode, column):G4}"))
            .DefaultIfEmpty("other values of unknowns that are not kept"));

    /// <param name="ends">For each chain, the mode that a climb from its last draw reaches, if that is known.</param>
    public IEnumerable<Finding> Findings(Mode?[] ends)
    {
        Mode[] rivals = Array.FindAll(_weighed, mode => !census.IsNegligible(mode));
        if (rivals.Length > 1 && !AreMixed(rivals))
        {
            return AreMerePeaks(rivals, IsWellWeighed(rivals[1])) ? [] : [Rivalry(rivals)];
        }

        int[] trapped = [.. Enumerable.Range(0, ends.Length).Where(chain => ends[chain] is { } end && IsTrapped(chain, end))];
        if (trapped.Length > 0)
        {
            Mode end = ends[trapped[0]]!, leader = census.Leader!;
            return AreMerePeaks([leader], leader.Mass!.Error < 0.5) ? [] : [Trap(trapped, end)];
        }

        return _weighed.Except(rivals).FirstOrDefault() is { } minor && census.ShareOf(minor) > LeastShareNoted
            && !AreMixed([rivals[0], minor])
            ? [Found.Model("minor-mode", $"The estimates leave out a minor mode, {Describe(minor, rivals[0])}.").AsNote()]
            : [];
    }

    // Where the masses are known they decide. Chains that disagree may lie in every mode, so that any probe would be among them.
    private bool AreMerePeaks(Mode[] peaks, bool areWellWeighed) => !areWellWeighed
        && posterior.Chains.Count > 1 && new Summary(posterior).MaxRHat < 1.05 && peaks.Take(MostProbed).All(joinsTheDraws);

    private bool AreMixed(Mode[] modes)
    {
        var visits = new ModeVisits(posterior, Array.ConvertAll(modes, mode => mode.Mass!));
        return Array.TrueForAll(visits.Entries, entries => entries >= LeastEntries);
    }

    // A chain that only passed a minor peak as the run ended is not trapped.
    private bool IsTrapped(int chain, Mode end) => census.IsNegligible(end) && (end.Mass is null
        ? posterior.Chains[chain].LogDensity.Max() < end.Height + 1
        : new ModeVisits(posterior, [census.Leader!.Mass!, end.Mass]).Homes[chain] == 1);

    private Finding Trap(int[] chains, Mode mode)
    {
        string who = chains.Length == 1 ? $"Chain {chains[0] + 1} is" : $"Chains {string.Join(", ", chains.Select(c => c + 1))} are";
        string where = mode.Mass is null ? "where there is next to no mass" : $"in a minor mode, {Describe(mode, census.Leader!)}";
        string better = mode.Mass is null ? "" : $" The main mode is {Describe(census.Leader!, mode)}.";
        return Found.Sampling("trapped-chain", $"{who} trapped {where}, so the estimates are wrong.{better}")
            .WithAdvice(reader => reader is { WroteTheModel: true, UsesTheTool: false }
                ? "Give initial values in the main mode, or tighten the priors."
                : "Tighten the priors, or try another seed.")
            .Grave();
    }

    private Finding Rivalry(Mode[] rivals)
    {
        int[] columns = [.. ModeVisits.Differences(posterior, rivals[0].Mass!, rivals[1].Mass!)];
        if (Swapped(rivals[0].Mass!, rivals[1].Mass!, columns) is [var first, var second])
        {
            return Found.Model(
                "label-switching",
                Invariant($"The posterior has at least {rivals.Length} modes in which {NameOf(first)} and {NameOf(second)} trade places ")
                + Invariant($"({Centre(rivals[0], first):G4} and {Centre(rivals[0], second):G4}): the data cannot tell which ")
                + "is which. An estimate of either reflects where the chains started.")
                .WithAdvice(reader => reader.WroteTheModel
                    ? "Put them in order, with an Ordered() prior or a bound, or quote only what does not depend on the labels."
                    : "Give them priors that tell them apart.")
                .About(columns.Select(NameOf)).Grave();
        }

        IEnumerable<string> places = rivals.Take(MostModesNamed).Select((mode, k) => "one " + Describe(mode, rivals[k == 0 ? 1 : 0]));
        return Found.Model(
            "several-modes",
            Invariant($"The posterior has at least {rivals.Length} separate modes: {string.Join("; ", places)}. ")
            + "The chains do not cross between them freely, so the estimates reflect where the chains started.")
            .WithAdvice(AdviceOnModes).About(columns.Select(NameOf)).Grave(census.ShareOf(rivals[1]) > 0.05 || !IsWellWeighed(rivals[1]));
    }

    /// <summary>Two columns each of which has, in one mode, the value that the other has in the other; empty if there are none.</summary>
    private static int[] Swapped(ModeMass a, ModeMass b, int[] columns)
    {
        columns = columns[..Math.Min(columns.Length, 30)];
        return (from i in columns from j in columns where i < j && Meets(i, j) && Meets(j, i) select new[] { i, j }).FirstOrDefault([]);

        bool Meets(int i, int j) =>
            Math.Abs(a.Centres[i] - b.Centres[j]) < Math.Min(a.Spreads[i] + b.Spreads[j], 0.25 * Math.Abs(a.Centres[i] - b.Centres[i]));
    }

    // To the first digit of its spread. Adding 0 drops the sign of a zero.
    private static double Centre(Mode mode, int column)
    {
        double centre = mode.Mass!.Centres[column], unit = Math.Pow(10, Math.Floor(Math.Log10(mode.Mass.Spreads[column] / 2)));
        return unit > 0 ? (unit * Math.Round(centre / unit)) + 0 : centre;
    }

    private bool IsWellWeighed(Mode mode) => mode.Mass!.Error + _weighed[mode == _weighed[0] ? 1 : 0].Mass!.Error < 0.5;

    /// <summary>"at b = 1.2 and c = 3, with about 40% of the mass".</summary>
    private string Describe(Mode mode, Mode other)
    {
        string share = census.ShareOf(mode) switch
        {
            < LeastShareNoted when census.IsNegligible(mode) => "next to none of the mass",
            _ when !IsWellWeighed(mode) => "a share of the mass that could not be told",
            > 0.99 => "nearly all of the mass",
            var known => Invariant($"about {100 * known:G2}% of the mass"),
        };
        return $"at {PlaceOf(posterior, mode, other)}, with {share}";
    }

    private string NameOf(int column) => posterior.Index.NameOf(column);
}
