using Inference.Graph;
using static System.FormattableString;

namespace Inference;

// Hidden Markov models.
public static partial class Fn
{
    /// <summary>The log likelihood of a hidden Markov model, with the states summed out by the forward pass.</summary>
    /// <param name="logEmissions">
    /// A matrix with a row a state and a column a step: the log density of that step's data in that state.
    /// </param>
    /// <param name="transition">
    /// The chance of moving from the row's state to the column's. Each row sums to 1. If the chances change, it is an array of such
    /// matrices, one for each move, so one fewer than the steps.
    /// </param>
    /// <param name="initial">The chance of each state at the first step; equal chances if left out.</param>
    public static Expr HiddenMarkov(Expr logEmissions, Expr transition, Expr? initial = null)
    {
        var chain = new MarkovChain(nameof(HiddenMarkov), logEmissions, transition, initial);
        if (chain.Steps == 0)
        {
            return 0;
        }

        return transition.Rank == 2
            ? new(new HiddenMarkov(chain.States, chain.Steps).LogLikelihood(logEmissions.Node, transition.Node, chain.Initial.Node))
            : LogSumExp(chain.Forward()[.., chain.Steps - 1]) + chain.Validity;
    }

    /// <summary>
    /// The chance of each hidden state at each step, given all the data: a matrix with a row a state and a column a step.
    /// </summary>
    /// <inheritdoc cref="HiddenMarkov" path="/param"/>
    public static Expr HiddenMarkovProbabilities(Expr logEmissions, Expr transition, Expr? initial = null)
    {
        var chain = new MarkovChain(nameof(HiddenMarkovProbabilities), logEmissions, transition, initial);
        return chain.Steps == 0 ? logEmissions : SoftmaxAlong(chain.Forward() + chain.Backward() + chain.Validity, 0);
    }

    /// <summary>The likeliest sequence of hidden states, numbered from 0, by Viterbi's algorithm. It has no gradient.</summary>
    /// <inheritdoc cref="HiddenMarkov" path="/param"/>
    public static Expr HiddenMarkovPath(Expr logEmissions, Expr transition, Expr? initial = null)
    {
        var chain = new MarkovChain(nameof(HiddenMarkovPath), logEmissions, transition, initial);
        Node start = (Log(chain.Initial) + chain.Validity).Node;
        return new(new Node(new LikeliestPath(chain.States), Shape.Vector(chain.Steps), logEmissions.Node, Log(transition).Node, start));
    }

    private sealed class MarkovChain
    {
        private static readonly Support s_total = new(1 - Graph.HiddenMarkov.Tolerance, 1 + Graph.HiddenMarkov.Tolerance)
        {
            Description = "it to be 1",
        };

        private readonly Expr _emissions, _transition;

        public MarkovChain(string function, Expr logEmissions, Expr transition, Expr? initial)
        {
            (_emissions, _transition, Steps) = (Needs(logEmissions, 2, function), transition, logEmissions.Columns);
            States = NodeOf(transition).Shape.Rank == 3 ? transition.Dimensions[2] : SizeOf(transition, function);
            Initial = initial ?? Repeat(1.0 / States, States);
            if (logEmissions.Rows != States || States == 0 || Initial.Shape != Shape.Vector(States))
            {
                throw new ModelException($"{function} has {States} states, so it needs as many rows of emissions and starting chances, "
                    + $"but got {logEmissions.Shape} and {Initial.Shape}.");
            }

            if (transition.Rank == 3 && transition.Shape != Shape.Of(Math.Max(0, Steps - 1), States, States))
            {
                throw new ModelException(Invariant($"{function} has {Steps} steps, so it needs a square matrix of transitions for each of ")
                    + Invariant($"the {Steps - 1} moves between them, or one for all, but got {transition.Shape}."));
            }

            foreach ((string name, Expr chances) in ((string, Expr)[])[(nameof(transition), transition), (nameof(initial), Initial)])
            {
                if (chances.IsData)
                {
                    Support.NonNegative.Check(name, function, chances, skipNaN: false);
                    s_total.Check($"The sum of {name}", function, SumAlong(chances, chances.Rank - 1), skipNaN: false);
                }
            }
        }

        public int States { get; }

        public int Steps { get; }

        public Expr Initial { get; }

        /// <summary>0 if the chances are such, and otherwise minus infinity.</summary>
        public Expr Validity => RejectIf(Concat(Faults(_transition), Faults(Initial)), Graph.HiddenMarkov.Invalid);

        /// <summary>The log of the chance of each state and the data up to each step.</summary>
        public Expr Forward()
        {
            Expr first = Log(Initial) + _emissions[.., 0];
            return ConcatAlong(
                1,
                first,
                Pass(first, _transition.Rank == 2 ? Log(_transition) : PermuteAxes(Log(_transition), 1, 2, 0), _emissions[.., 1..]));
        }

        /// <summary>The log of the chance of the data after each step, given each state.</summary>
        public Expr Backward()
        {
            // Run in reverse, the forward pass gives that chance times the step's own emission, which is left out by one more move.
            int[] back = [.. Enumerable.Range(0, Steps - 1).Reverse()];
            Expr moves = _transition.Rank == 2
                ? Log(_transition)
                : PermuteAxes(Log(_transition), 1, 2, 0), last = _emissions[.., Steps - 1];
            Expr reversed = moves.Rank == 2 ? Transpose(moves) : TakeAlong(PermuteAxes(moves, 1, 0, 2), 2, back);
            Expr withOwn = ConcatAlong(1, TakeAlong(Pass(last, reversed, TakeAlong(_emissions, 1, back)), 1, back), last);
            int[] all = [States, States, Steps - 1];
            Expr ahead = (moves.Rank == 2 ? BroadcastTo(moves, all, 0, 1) : moves) + BroadcastTo(withOwn[.., 1..], all, 1, 2);
            return ConcatAlong(1, LogSumExpAlong(ahead, 1), Repeat(0, States));
        }

        private static Expr Faults(Expr chances) => Concat(
            Flatten(!(chances >= 0)), Flatten(!(Abs(SumAlong(chances, chances.Rank - 1) - 1) <= Graph.HiddenMarkov.Tolerance)));

        private Expr Pass(Expr first, Expr moves, Expr emissions) => Steps == 1 ? emissions
            : new(new ForwardPass(States, Steps - 1, Indices.Run(0, 1)).LogStates(first.Node, moves.Node, emissions.Node));
    }
}
