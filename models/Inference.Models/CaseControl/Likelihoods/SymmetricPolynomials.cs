using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// For each set, the sum over all ways of choosing m of its people of the product of their weights: the coefficient of x^m in the
/// product of (1 + w x). The recurrence multiplies neighbouring factors in pairs, for all sets at once, so it takes log n array steps.
/// </summary>
internal static class SymmetricPolynomials
{
    private const int Unused = -1;

    /// <param name="weights">Everybody's weight.</param>
    /// <param name="setOf">The set of each.</param>
    /// <param name="chosen">Each set's m.</param>
    public static Expr Log(Expr weights, int[] setOf, int[] chosen)
    {
        // With weights that add up to m, no coefficient exceeds e^m.
        Expr scale = SumByGroup(weights, setOf, chosen.Length) / chosen;
        Expr values = Concat(1, weights / scale[setOf]);
        ILookup<int, int> members = Enumerable.Range(0, setOf.Length).ToLookup(person => setOf[person]);
        Factor[][] sets = [.. chosen.Select((_, set) => members[set].Select(person => new Factor(1, [0, person + 1])).ToArray())];
        while (Array.Exists(sets, factors => factors.Length > 1))
        {
            var step = new Step();
            sets = [.. sets.Select((factors, set) => factors.Chunk(2).Select(pair =>
                step.Multiply(pair[0], pair.Length > 1 ? pair[1] : new Factor(0, [0]), chosen[set], members[set].Count())).ToArray())];
            values = SumByGroup(values[step.Left.ToArray()] * values[step.Right.ToArray()], step.Target.ToArray(), step.Count);
        }

        return Fn.Log(values[sets.Select((factors, set) => factors[0].Places[chosen[set]]).ToArray()]) + (Fn.Log(scale) * chosen);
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
            for (int degree = 1; degree < places.Length; degree++)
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
