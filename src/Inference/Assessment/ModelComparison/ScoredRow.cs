namespace Inference.Diagnostics;

/// <summary>One term of a pointwise log likelihood.</summary>
/// <param name="Name">Its name in the posterior.</param>
/// <param name="Data">The observed values behind it; null if the model is not known.</param>
/// <param name="OwnUnknown">An unknown that this row has to itself, and that the term is conditional on.</param>
internal sealed record ScoredRow(string Name, double[]? Data = null, Unknown? OwnUnknown = null)
{
    public static IEnumerable<ScoredRow> Of(PosteriorVariable variable, ModelDefinition? model)
    {
        IEnumerable<ScoredRow> named = Enumerable.Range(0, variable.Length).Select(i => new ScoredRow(variable.ElementName(i)));
        if (Array.Find(model?.Observations ?? [], each => $"{each.Name}_log_lik" == variable.Name) is not { } observation)
        {
            return named;
        }

        Dictionary<int, Unknown> own = [];
        foreach ((Unknown unknown, int[] rows) in new RowLikelihood(model!, observation).Unsummed.OrderBy(each => each.Unknown.IsDiscrete))
        {
            Array.ForEach(rows, row => own[row] = unknown);
        }

        (int Index, double[] Item)[] whole = [.. Support.ValuesOf(observation.Values)
            .Chunk(Math.Max(1, observation.Distribution.Event.Length))
            .Index().Where(row => !row.Item.Contains(double.NaN))];
        return whole.Length != variable.Length ? named
            : named.Zip(whole, (row, data) => row with { Data = data.Item, OwnUnknown = own.GetValueOrDefault(data.Index) });
    }
}
