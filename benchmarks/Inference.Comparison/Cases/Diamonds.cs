using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>The prices of diamonds: a regression on strongly correlated predictors.</summary>
internal sealed class Diamonds : Case
{
    public override string Name => "diamonds";

    public override void Define(Model model, CaseData data)
    {
        Expr x = ((Expr)data.Matrix("X"))[.., 1..];
        Expr centred = x - Repeat(ColumnSums(x) / x.Rows, x.Rows);
        Expr b = model.Parameter("b", Normal(0, 1), length: x.Columns);
        Expr intercept = model.Parameter("Intercept", StudentT(3, 8, 10));
        Expr sigma = model.Parameter("sigma", HalfStudentT(3, 10));
        model.Observe("Y", Normal(intercept + MatMul(centred, b), sigma), data["Y"]);
    }
}
