using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>
/// Hidden Markov models. The arguments are log emissions with a column a time, the transitions and the first state's chances.
/// </summary>
internal static class HiddenStates
{
    public static void AddTo(FunctionTable t)
    {
        t.Add("hmm_marginal", "matrix, matrix, vector -> real", a =>
            Checked(a).AreKnown ? Filter(a).LogLikelihood : Value.Of(Fn.HiddenMarkov(a[0].Shaped, a[1].Shaped, a[2].Expr)));
        t.AddForData("hmm_hidden_state_prob", "data matrix, data matrix, data vector -> matrix", a =>
        {
            Value[] chances = Filter(Checked(a)).Chances;
            Value later = 1;
            for (int time = chances.Length - 1; time >= 0; time--)
            {
                chances[time] = Normalised(chances[time] * later);
                later = Normalised(Times(a[1], later * Exp(LogSoftmax(Column(a[0], time)))));
            }

            return Build(a[0].Rows, chances.Length, (state, time) => chances[time][state]);
        });
        t.AddForData("hmm_latent_rng", "matrix, matrix, vector -> int[]", a =>
        {
            Value[] chances = Filter(Checked(a)).Chances;
            double[] path = new double[chances.Length];
            for (int time = path.Length - 1; time >= 0; time--)
            {
                Value weights = time == path.Length - 1 ? chances[time] : chances[time] * Column(a[1], (int)path[time + 1] - 1);
                path[time] = a.Host.Random.NextIndex(weights.Numbers) + 1;
            }

            return Container.Of(Form.Array, path);
        });
    }

    private static Arguments Checked(Arguments a)
    {
        if (SizeOf(a[1]) != a[0].Rows || a[2].Count != a[0].Rows)
        {
            throw Fault.Error(
                $"{a.Name} has emissions for {a[0].Rows} states, but {a[1].Rows} transitions and {a[2].Count} first chances.");
        }

        Domain.RequireStructure(a.Host, "row_stochastic_matrix", a[1], $"the transitions of {a.Name}");
        Domain.RequireStructure(a.Host, "simplex", a[2], $"the first chances of {a.Name}");
        return a;
    }

    private static Value Normalised(Value weights) => weights / Sum(weights);

    /// <summary>The forward pass: each state's chance given the emissions so far.</summary>
    private static (Value[] Chances, Value LogLikelihood) Filter(Arguments a)
    {
        var chances = new Value[a[0].Columns];
        (Value total, Value predicted, Value backwards) = (0, a[2], Transpose(a[1]));
        for (int time = 0; time < chances.Length; time++)
        {
            Value joint = Log(predicted) + Column(a[0], time);
            total += LogSumExp(joint);
            predicted = Times(backwards, chances[time] = Exp(LogSoftmax(joint)));
        }

        return (chances, total);
    }
}
