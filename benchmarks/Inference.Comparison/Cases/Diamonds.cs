using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>The prices of diamonds: a regression on strongly correlated predictors.</summary>
internal sealed class Diamonds : Case
{
    public override string Name => "diamonds";

    public override IReadOnlyList<string> Variables => ["b", "Intercept", "sigma"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr x = ((Expr)data.Matrix("X"))[.., 1..];
        Expr centred = x - Repeat(ColumnSums(x) / x.Rows, x.Rows);
        Expr b = model.Parameter("b", Normal(0, 1), length: x.Columns);
        Expr intercept = model.Parameter("Intercept", StudentT(3, 8, 10));
        Expr sigma = model.Parameter("sigma", HalfStudentT(3, 10));
        model.Observe("Y", Normal(intercept + MatMul(centred, b), sigma), data["Y"]);
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        // Each predictor is mostly the one before it.
        double[][] x = Repeated(5000, _ => Repeated(25, _ => random.NextNormal()));
        foreach (double[] row in x)
        {
            for (int k = 2; k < row.Length; k++)
            {
                row[k] = row[k - 1] + ((k % 4 == 0 ? 0.02 : 0.5) * row[k]);
            }

            row[0] = 1;
        }

        return new
        {
            N = x.Length,
            K = 25,
            X = x,
            Y = Repeated(x.Length, i => 8 + x[i][1] - (0.5 * x[i][12]) + (0.12 * random.NextNormal()))
        };
    }
}
