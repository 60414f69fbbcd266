using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// Sets whose likelihoods are computed together. Many sets of one case and the same few controls have a vector for each place in a set,
/// so that all their work is one loop. Any others have a vector of their cases and one of their controls.
/// </summary>
internal sealed class SetBlock
{
    private const int FewestAligned = 24, LargestAligned = 8;

    // Each slot's product with each coefficient adds a running sum to the gradient's loop. More than these no longer fit the registers.
    private const int MostFusedProducts = 12;

    private SetBlock(Person[][] sets, bool isAligned)
    {
        (Sets, IsAligned) = (sets, isAligned);
        Cases = Array.ConvertAll(sets, set => set.Count(person => person.IsCase));
        Slot SlotOf(Func<Person[], IEnumerable<Person>> take) =>
            new([.. sets.SelectMany(take)], [.. sets.SelectMany((set, index) => take(set).Select(_ => index))]);
        Slots = isAligned
            ? [.. sets[0].Select((_, place) => SlotOf(set => [set[place]]))]
            : [SlotOf(set => set.Where(person => person.IsCase)), SlotOf(set => set.Where(person => !person.IsCase))];
    }

    public Person[][] Sets { get; }

    public bool IsAligned { get; }

    /// <summary>The number of cases in each set.</summary>
    public int[] Cases { get; }

    /// <summary>The vectors of people. The first holds the cases.</summary>
    public Slot[] Slots { get; }

    public static SetBlock[] Of(Person[][] sets)
    {
        const int Mixed = 0, SeveralCases = -1;
        static int Kind(Person[] set) => set[1].IsCase ? SeveralCases : set.Length;
        var counts = sets.CountBy(Kind).ToDictionary();
        int BlockOf(int kind) => kind == SeveralCases || (kind <= LargestAligned && counts[kind] >= FewestAligned) ? kind : Mixed;
        return [.. sets.GroupBy(set => BlockOf(Kind(set))).OrderBy(group => group.Key)
            .Select(group => new SetBlock([.. group], isAligned: group.Key > 0))];
    }

    /// <summary>For each of some slots, its people's rows times the coefficients.</summary>
    public Expr[] Linear(double[][][] slots, Expr? coefficients)
    {
        if (coefficients is null)
        {
            return Array.ConvertAll(slots, rows => (Expr)new double[rows.Length]);
        }

        if (!IsAligned || slots.Length * coefficients.Length <= MostFusedProducts)
        {
            return Array.ConvertAll(slots, rows => Product(rows, coefficients));
        }

        Expr all = Product([.. slots.SelectMany(rows => rows)], coefficients);
        return [.. slots.Select((_, slot) => all[(slot * Sets.Length)..((slot + 1) * Sets.Length)])];
    }

    /// <summary>For each slot, the odds exp(β · z) against the mean case of the set. Those of a set's cases then multiply to 1.</summary>
    public Expr[] RelativeOdds(Func<Person, double[]> rowOf, Expr? coefficients)
    {
        double[][] ofCases = [.. Sets.Select((set, i) => set[..Cases[i]].Select(rowOf)
            .Aggregate((sum, row) => [.. sum.Zip(row, (a, b) => a + b)]).Select(total => total / Cases[i]).ToArray())];
        double[][] Rows(Slot slot) =>
            [.. slot.People.Select((person, k) => rowOf(person).Zip(ofCases[slot.SetOf[k]], (a, b) => a - b).ToArray())];
        int level = Cases.Max() == 1 ? 1 : 0;
        double[][][] rows = Array.ConvertAll(Slots, Rows);
        return [.. Linear(rows[..level], null).Concat(Linear(rows[level..], coefficients)).Select(logOdds => Exp(logOdds))];
    }

    /// <summary>A value for each set, or one for all, as a value for each person of a slot.</summary>
    public Expr Spread(Expr bySet, Slot slot) => IsAligned || bySet.Rank == 0 ? bySet : bySet[slot.SetOf];

    /// <summary>
    /// The log of each set's sum, over all ways of choosing as many people as it has cases, of the product of their weights.
    /// </summary>
    public Expr LogDivisor(Expr[] weights)
    {
        if (IsAligned)
        {
            return PlainLog(weights.Aggregate((sum, each) => sum + each));
        }

        return Cases.Max() == 1
            ? PlainLog(weights[0] + SumByGroup(weights[1], Slots[1].SetOf, Sets.Length))
            : SymmetricPolynomials.Log(Concat(weights), [.. Slots.SelectMany(slot => slot.SetOf)], Cases);
    }

    /// <summary>
    /// The log of the product of the people's factors over the divisor, for each set or else summed over all. Each person's factor and
    /// weight are given times that person's scale.
    /// </summary>
    public Expr LogRatio(Expr[] factors, Expr[] weights, Expr[] scales, bool bySet)
    {
        Expr Total(Expr ofSets) => bySet ? ofSets : Sum(ofSets);
        if (!IsAligned)
        {
            return factors.Zip(scales, (factor, scale) => PlainLog(factor / scale))
                .Zip(Slots, (logs, slot) => bySet ? SumByGroup(logs, slot.SetOf, Sets.Length) : Sum(logs))
                .Aggregate((sum, each) => sum + each)
                - Total(LogDivisor([.. weights.Zip(scales, (weight, scale) => weight / scale)]));
        }

        // Over a common denominator the scales cancel, which leaves one division for a set.
        (Expr divisor, Expr common) = (weights[0], scales[0]);
        for (int k = 1; k < weights.Length; k++)
        {
            (divisor, common) = ((divisor * scales[k]) + (common * weights[k]), common * scales[k]);
        }

        return Total(PlainLog(factors.Aggregate((product, each) => product * each) / divisor));
    }

    private static Expr Product(double[][] rows, Expr coefficients)
    {
        double[,] matrix = new double[rows.Length, coefficients.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            Buffer.BlockCopy(rows[i], 0, matrix, i * rows[i].Length * sizeof(double), rows[i].Length * sizeof(double));
        }

        return MatMul(matrix, coefficients);
    }

    // The compiler would take the log of a sum of exponentials term by term, at twice the cost, against an overflow that standardised
    // covariates never come near. It does not look inside an absolute value.
    private static Expr PlainLog(Expr positive) => Log(Abs(positive));

    /// <summary>People who are all cases or all controls, and the place of each one's set in the block.</summary>
    public sealed record Slot(Person[] People, int[] SetOf);
}
