namespace Inference.Sampling.Gibbs;

/// <summary>Moves the elements of a discrete unknown, from a start that the model rules out, towards values that it allows.</summary>
/// <param name="conflicts">In place of a log density, minus a weighted count of the terms that are not finite.</param>
/// <param name="range">The unknown's bounds.</param>
internal sealed class StateRepair(IConditional conflicts, WholeRange range)
{
    private const int MostCandidates = 128, MostEvaluations = 20_000;

    /// <summary>One pass over the elements that are in conflict. Returns whether any got better.</summary>
    public bool Improve(RandomStream random)
    {
        conflicts.Load();
        Span<double> values = conflicts.Values;
        double[] best = new double[values.Length], score = new double[values.Length], start = [.. values], chosen = [.. values];
        (bool improved, bool isSmall, int evaluations) = (false, range.Count <= MostCandidates, 0);
        foreach (int[] group in conflicts.Groups.TakeWhile(_ => ++evaluations < MostEvaluations))
        {
            conflicts.Evaluate(group, best);
            for (int k =
                0; k < Math.Min(range.Count, MostCandidates) && best.AsSpan(0, group.Length).ContainsAnyExcept(0); k++, evaluations++)
            {
                foreach (int element in group)
                {
                    // A wide range is searched to either side in growing strides, so that the nearest cure is found first.
                    double candidate = isSmall ? range.Lower[element] + k
                        : start[element] + ((k % 2 == 0 ? 1 : -1) * Math.Round(Math.Pow(2, ((k / 2) + random.NextDouble()) / 2)));
                    values[element] = Math.Clamp(candidate, range.Lower[element], range.Upper[element]);
                }

                conflicts.Evaluate(group, score);
                for (int i = 0; i < group.Length; i++)
                {
                    // Sideways moves get past conflicts that take two changes to cure.
                    improved |= score[i] > best[i];
                    if (score[i] > best[i] || (isSmall && score[i] == best[i] && best[i] < 0 && random.NextInt(2) == 0))
                    {
                        (best[i], chosen[group[i]]) = (score[i], values[group[i]]);
                    }
                }
            }

            foreach (int element in group)
            {
                values[element] = chosen[element];
            }
        }

        conflicts.Store();
        return improved;
    }
}
