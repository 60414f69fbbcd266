using static System.FormattableString;
using static Inference.Results.SamplingLimits;

namespace Inference.Results;

/// <summary>Finds values whose mean or sd is set by a few extreme draws, and may not exist at all.</summary>
internal static class TailChecks
{
    /// <summary>The name of the step whose coefficients are a mixture of a narrow normal distribution and a wide one.</summary>
    public const string SpikeAndSlabStep = "spike and slab, integrated out";

    /// <summary>The rows without such coefficients. Their rare wide draws look like a heavy tail, though every moment exists.</summary>
    public static ParameterSummary[] Judged(Posterior posterior, ParameterSummary[] rows) => Array.FindAll(rows, row =>
        double.IsNaN(row.TailShape) || posterior.Steps.GetValueOrDefault(row.Name.Split('[')[0]) != SpikeAndSlabStep);

    public static Finding[] Of(Posterior posterior, ParameterSummary[] rows)
    {
        ParameterSummary[] heavy = Array.FindAll(rows, row => row.TailShape > TailShapeAmong(NotedTailShape, rows.Length));
        if (heavy.Length == 0)
        {
            return [];
        }

        HashSet<string> withMoments = [.. posterior.Chains.SelectMany(chain => chain.WithMoments)];
        if (Array.TrueForAll(heavy, HasMoments))
        {
            return [Found.Model(
                "heavy-tail",
                $"The tail of {PosteriorChecks.Names(heavy)} is long. The mean and the sd exist, but a few extreme draws move them, so the "
                + "median and the interval are steadier.").About(PosteriorChecks.NamesOf(heavy)).AsNote()];
        }

        heavy = [.. heavy.Where(row => !HasMoments(row)).OrderByDescending(row => row.TailShape)];
        double shape = heavy[0].TailShape;
        string figures = shape > MeanlessTailShape ? "a mean or an sd" : "an sd";
        Finding finding = Found.Model(
            "heavy-tail",
            Invariant($"The tail of {PosteriorChecks.Names(heavy)} is too heavy for {figures} (Pareto k up to {shape:F2}): ")
            + "a few extreme draws set them, and the mcse is no guide. The median and the interval hold.")
            .WithAdvice(reader => reader.WroteTheModel ? "Quote those, or track the logarithm." : "Quote those.")
            .About(PosteriorChecks.NamesOf(heavy));
        return [shape > TailShapeAmong(HeavyTailShape, rows.Length) ? finding : finding.AsNote()];

        bool HasMoments(ParameterSummary row) =>
            withMoments.Contains(posterior.Variables[posterior.Index.VariableAt(posterior.Index.Find(row.Name))].Name);
    }
}
