namespace Inference.Models.Household;

/// <summary>One kind of day (s, e or w) of every episode, as a vector: data where it has one possible value, else an unknown.</summary>
internal sealed class DayVariable
{
    private readonly int[] unknown;

    public DayVariable(Model model, string name, DayRange[] ranges, int[] initial)
    {
        Name = name;
        unknown = [.. Enumerable.Range(0, ranges.Length).Where(episode => ranges[episode].IsUnknown)];
        Values = Array.ConvertAll(ranges, range => range.First);
        if (unknown.Length > 0)
        {
            int[] Of(Func<int, int> value) => [.. unknown.Select(value)];
            Distribution prior = Dist.DiscreteUniform(Of(episode => ranges[episode].First), Of(episode => ranges[episode].Last));
            Expr days = model.Parameter(name, prior, unknown.Length, initial: Of(episode => initial[episode]), keep: false);
            int[] place = [.. Enumerable.Range(0, ranges.Length)];
            for (int i = 0; i < unknown.Length; i++)
            {
                place[unknown[i]] = ranges.Length + i;
            }

            Values = Fn.Concat(Values, days)[place];
        }
    }

    /// <summary>By episode.</summary>
    public Expr Values { get; }

    public string Name { get; }

    /// <summary>The episodes that the model's unknown stands for, in order.</summary>
    public ReadOnlySpan<int> Unknown => unknown;
}
