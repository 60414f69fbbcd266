using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// For each set, the sum over all ways of choosing m of its people of the product of their weights: the coefficient of x^m in the
/// product of (1 + w x). The recurrence multiplies neighbouring factors in pairs, for all sets at once, so it takes log n array steps.
/// </summary>
/// <remarks>
/// For odds o = t w, with any t, the factors are taken as (1 + o x) / (1 + o). Every coefficient is then the chance of so many heads among
/// biased coins, and cannot overflow. With a t that makes about m heads likely, the one that is wanted cannot underflow either.
/// </remarks>
internal static class SymmetricPolynomials
{
    private const int Unused = -1;

    // Up to this many people, the first guess at t is close enough.
    private const int LargestSmallSet = 100, Refinements = 3;

    /// <param name="weights">Everybody's weight.</param>
    /// <param name="setOf">The set of each.</param>
    /// <param name="chosen">Each set's m.</param>
    public static Expr Log(Expr weights, int[] setOf, int[] chosen)
    {
        ILookup<int, int> members = Enumerable.Range(0, setOf.Length).ToLookup(person => setOf[person]);
        int[] sizes = [.. chosen.Select((_, set) => members[set].Count())];
        Expr logScale = LogScale(weights, setOf, chosen, sizes), odds = weights * Exp(logScale)[setOf], tails = 1 / (1 + odds);
        Expr values = Concat(1, tails, odds * tails);
        Factor[][] sets =
            [.. chosen.Select((_, set) => members[set].Select(k => new Factor(1, [1 + k, 1 + setOf.Length + k])).ToArray())];
        while (Array.Exists(sets, factors => factors.Length > 1))
        {
            var step = new Step();
            sets = [.. sets.Select((factors, set) => factors.Chunk(2).Select(pair =>
                step.Multiply(pair[0], pair.Length > 1 ? pair[1] : new Factor(0, [0]), chosen[set], sizes[set])).ToArray())];
            values = SumByGroup(values[step.Left.ToArray()] * values[step.Right.ToArray()], step.Target.ToArray(), step.Count);
        }

        return Fn.Log(values[sets.Select((factors, set) => factors[0].Places[chosen[set]]).ToArray()])
            + SumByGroup(Log1p(odds), setOf, chosen.Length) - (logScale * chosen);
    }

    /// <summary>Each set's log t. It starts from the geometric mean, which one huge weight cannot sway as it would the sum.</summary>
    private static Expr LogScale(Expr weights, int[] setOf, int[] chosen, int[] sizes)
    {
        double[] wanted = [.. chosen.Zip(sizes, (cases, people) => Math.Log((double)cases / (people - cases)))];
        Expr logScale = wanted - (SumByGroup(Fn.Log(weights), setOf, sizes.Length) / sizes);

        // The log odds of heads rise no faster than log t, so these steps never overshoot.
        for (int step = 0; step < Refinements && sizes.Max() > LargestSmallSet; step++)
        {
            Expr tails = SumByGroup(1 / (1 + (weights * Exp(logScale)[setOf])), setOf, sizes.Length);
            logScale += wanted - Fn.Log((sizes - tails) / tails);
        }

        return logScale;
    }

    /// <summary>The product for some of a set's people, as the place of each coefficient. Place 0 always holds 1.</summary>
    private sealed record Factor(int People, int[] Places);

    /// <summary>One round of products: each adds values[left] * values[right] to a target.</summary>
    private sealed class Step
    {
        public List<int> Left { get; } = [0];

        public List<int> Right { get; } = [0];

        public List<int> Target { get; } = [0];

        public int Count { get; private set; } = 1;

        public Factor Multiply(Factor a, Factor b, int chosen, int setSize)
        {
            int people = a.People + b.People;
            int[] places = new int[Math.Min(people, chosen) + 1];
            for (int degree = 0; degree < places.Length; degree++)
            {
                // The rest of the set could not make up the number from a lower degree.
                places[degree] = degree < chosen - (setSize - people) ? Unused : Count++;
                int highest = places[degree] == Unused ? -1 : Math.Min(degree, a.Places.Length - 1);
                for (int i = Math.Max(0, degree - b.Places.Length + 1); i <= highest; i++)
                {
                    Left.Add(a.Places[i]);
                    Right.Add(b.Places[degree - i]);
                    Target.Add(places[degree]);
                }
            }

            return new(people, places);
        }
    }
}
