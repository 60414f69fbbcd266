using System.Globalization;
using Inference.Stan.Library;

namespace Inference.Stan.Tests.Library;

/// <summary>A parameter that leaves an argument's range must be rejected by the compiled model, as it is when the program runs.</summary>
public class DomainTests
{
    private static readonly double[] Points = [-2.5, -0.4, 0.15, 0.85, 1.3, 3.4];
    private static readonly string[] Suffixes = ["_lpdf", "_lpmf", "_lcdf", "_lccdf"];

    [Fact]
    [Trait("Category", "Slow")]
    public void EachArgumentOfEachDistributionIsRejectedWhereTheProgramRejectsIt()
    {
        string[] statements = [.. Catalogue.All.Names.SelectMany(name => Catalogue.All[name]).Select(overload => overload.Family)
            .OfType<Univariate>().SelectMany(Statements)];

        Assert.True(statements.Length > 500);
        Assert.All(statements, Compare);
    }

    [Theory]
    [InlineData("1 ~ categorical([p, 1 - p]');")]
    [InlineData("{3, 0} ~ multinomial([p, 1 - p]');")]
    [InlineData("[p, 1 - p]' ~ dirichlet([1, 1]');")]
    [InlineData("[0.4, 0.6]' ~ dirichlet([p, 1]');")]
    [InlineData("1 ~ ordered_logistic(0, [p, 0.5]');")]
    [InlineData("[1, 2]' ~ multi_normal([0, 0]', [[1, p], [p, 1]]);")]
    [InlineData("[1, 2]' ~ multi_student_t(p, [0, 0]', [[1, 0], [0, 1]]);")]
    [InlineData("[[1, p], [p, 1]] ~ lkj_corr(1);")]
    [InlineData("[[1, 0], [0, 1]] ~ wishart(p, [[1, 0], [0, 1]]);")]
    [InlineData("target += log_mix(p, -1, -2);")]
    [InlineData("0.5 ~ normal(0, 1) T[p, ];")]
    [InlineData("p ~ normal(0, 1) T[0, 1];")]
    [InlineData("2 ~ poisson(p) T[1, 4];")]
    [InlineData("rep_vector(0.3, 40) ~ normal(linspaced_vector(40, 0, 1), p);")]
    public void Compare(string statement)
    {
        StanModel stan = Programs.Bind($"parameters {{ real p; }} model {{ {statement} }}");
        CompiledModel model = stan.Model.Compile();
        foreach (double p in Points)
        {
            double expected = double.NegativeInfinity, found = Gradients.At(model, p).Value;
            Assert.True(Record.Exception(() => expected = stan.LogDensity(StanData.From(("p", p)))) is null or StanException);
            if (double.IsFinite(expected))
            {
                Near.Equal(expected, found, 1e-9, 1e-12, $"{statement} at {p}");
            }
            else
            {
                Assert.False(found > double.NegativeInfinity, $"{statement} gives {found} at {p}");
            }
        }
    }

    // Adding 0 keeps a statement from being the prior, whose support would give the parameter other coordinates.
    private static IEnumerable<string> Statements(Univariate family)
    {
        string[] values = family.IsDiscrete ? ["{0}", "{1, 1}"] : ["0.7", "{0.6, 0.7}"];
        foreach (int free in Enumerable.Range(0, family.Slots.Length).Where(k => !family.Slots[k].Domain.IsInteger))
        {
            string rest = string.Join(", ", Enumerable.Range(1, family.Slots.Length - 1).Select(k => k == free ? "p" : Usual(family, k)));
            foreach (string value in free == 0
                ? ["p + 0"]
                : values.Where(value => (family.Name, value) is not ("yule_simon", "{0}")))
            {
                yield return $"{value} ~ {family.Name}({rest});";
                foreach (string name in Suffixes.Select(suffix => family.Name + suffix).Where(name => Catalogue.All[name].Count > 0))
                {
                    yield return $"target += 2 * {name}({value} | {rest});";
                }
            }
        }
    }

    private static string Usual(Univariate family, int slot) => family.Slots[slot] switch
    {
        ("upper bound", _) => "1",
        (_, { IsInteger: true }) => "3",
        _ => (0.5 - (0.05 * slot)).ToString(CultureInfo.InvariantCulture),
    };
}
