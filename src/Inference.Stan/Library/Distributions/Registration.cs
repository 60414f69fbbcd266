using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Library.Distributions;

/// <summary>Enters a distribution's functions in the table.</summary>
internal static class Registration
{
    public static void AddDensity(this FunctionTable t, Family family, string parameters, bool isDiscrete = false)
    {
        foreach (string each in parameters.Split(';'))
        {
            t.Add(
                family.Name + (isDiscrete ? "_lpmf" : "_lpdf"),
                new Overload(t.Group, new($"{each} -> real"), a => Arithmetic.Sum(family.Terms(a))) { Family = family });
        }
    }

    public static Univariate Add(this FunctionTable t, Univariate family, bool hasTails = true, bool hasDraws = true)
    {
        string[] types = [.. family.Slots.Select(slot => slot.Domain.IsInteger ? "ints" : "reals")];
        string all = string.Join(", ", types);
        t.AddDensity(family, all, family.IsDiscrete);
        if (hasTails)
        {
            t.Add($"{family.Name}_cdf", $"{all} -> real", a => Scalars.Exp(Arithmetic.Sum(family.LogTails(a, upper: false))));
            t.Add($"{family.Name}_lcdf", $"{all} -> real", a => Arithmetic.Sum(family.LogTails(a, upper: false)));
            t.Add($"{family.Name}_lccdf", $"{all} -> real", a => Arithmetic.Sum(family.LogTails(a, upper: true)));
        }

        if (hasDraws)
        {
            t.Add(
                $"{family.Name}_rng",
                $"{string.Join(", ", types[1..])} -> ?",
                given => new(family.IsDiscrete ? Kind.Int : Kind.Real, given.All(type => type.IsScalar) ? 0 : 1),
                family.Draw);
        }

        return family;
    }
}
