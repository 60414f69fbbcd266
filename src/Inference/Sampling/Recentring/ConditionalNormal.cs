namespace Inference.Sampling.Recentring;

/// <summary>A part of an entry of the system that varies with the scales, as a value times a power.</summary>
internal readonly record struct Term(int Slot, int Power, double Value);

/// <summary>
/// What warm-up has learnt: given the scales, the effects' offsets δ from the centre have a log density of about b·δ - δ·P δ / 2. Each
/// entry of P and b is a constant, which comes from the data, plus terms, which come from the effects' priors.
/// </summary>
/// <param name="Centre">A point amid the posterior.</param>
/// <param name="Effects">The coordinate of each row.</param>
/// <param name="Pattern">Where the entries are.</param>
/// <param name="Constants">Each entry's constant.</param>
/// <param name="Powers">The powers that the terms refer to.</param>
/// <param name="Terms">The terms.</param>
/// <param name="Standardised">For each row, the power that is its prior precision if the model has it in units of its scale, or 0.</param>
internal sealed record ConditionalNormal(
    double[] Centre, int[] Effects, Elimination Pattern, double[] Constants, Power[] Powers, Term[] Terms, int[] Standardised)
{
    /// <summary>A rough count of the arithmetic that recentring adds to a gradient.</summary>
    public double Operations => Pattern.Operations + (100 * Effects.Length) + (15 * Constants.Length) + (12 * Terms.Length)
        + (60 * Powers.Length) + 200;

    /// <summary>Each effect whose prior has a scale, with each of its scales.</summary>
    public IEnumerable<(int Effect, int Scale)> Links()
    {
        foreach (Term term in Terms)
        {
            int row = Array.BinarySearch(Pattern.Starts, term.Slot);
            for (int power = term.Power; row >= 0 && power > 0; power = Powers[power].Earlier)
            {
                yield return (Effects[row], Powers[power].Coordinate);
            }
        }
    }

    public static ConditionalNormal Transfer(StateArchive archive, ConditionalNormal? normal)
    {
        Power[] powers = normal?.Powers ?? [];
        Term[] terms = normal?.Terms ?? [];
        var read = new ConditionalNormal(
            archive.Array("centre", normal?.Centre),
            archive.Array("effects", normal?.Effects),
            new Elimination(archive.Array("starts", normal?.Pattern.Starts), archive.Array("columns", normal?.Pattern.Columns)),
            archive.Array("constants", normal?.Constants),
            [.. archive.Array<double>("powers", [.. powers.SelectMany(power => new[] { power.Earlier, power.Coordinate, power.Rate })])
                .Chunk(3).Select(power => new Power((int)power[0], (int)power[1], power[2]))],
            [.. archive.Array<double>("terms", [.. terms.SelectMany(term => new[] { term.Slot, term.Power, term.Value })])
                .Chunk(3).Select(term => new Term((int)term[0], (int)term[1], term[2]))],
            archive.Array("standardised", normal?.Standardised));
        return normal ?? read;
    }
}
