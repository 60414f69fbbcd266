using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks;

/// <summary>Simulated rows with continuous predictors, none alike, and the models that several benchmarks fit to them.</summary>
internal sealed class Regression
{
    private const int Predictors = 6;

    private readonly double[,] _x;
    private readonly double[] _y;
    private readonly int[] _positive;

    public Regression(int rows)
    {
        var random = new RandomStream(1);
        (_x, _y, _positive) = (new double[rows, Predictors], new double[rows], new int[rows]);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < Predictors; j++)
            {
                _x[i, j] = random.NextNormal();
            }

            _y[i] = _x[i, 0] + random.NextNormal();
            _positive[i] = random.NextDouble() < 1 / (1 + Math.Exp(-_x[i, 0])) ? 1 : 0;
        }
    }

    public Model Linear()
    {
        var model = new Model();
        model.Observe("y", Normal(Predictor(model), model.Parameter("sigma", HalfNormal(2))), _y);
        return model;
    }

    public Model Logistic()
    {
        var model = new Model();
        model.Observe("y", BernoulliLogit(Predictor(model)), _positive);
        return model;
    }

    /// <summary>The linear model with an intercept for each group.</summary>
    public Model Hierarchy(int groups)
    {
        var model = new Model();
        Expr intercepts = model.Parameter("spread", HalfNormal(1)) * model.Parameter("z", Normal(0, 1), length: groups);
        int[] group = [.. Enumerable.Range(0, _y.Length).Select(row => row % groups)];
        model.Observe("y", Normal(intercepts[group] + Predictor(model), model.Parameter("sigma", HalfNormal(2))), _y);
        return model;
    }

    private Expr Predictor(Model model) =>
        model.Parameter("alpha", Normal(0, 2)) + MatMul(_x, model.Parameter("beta", Normal(0, 2), length: Predictors));
}
