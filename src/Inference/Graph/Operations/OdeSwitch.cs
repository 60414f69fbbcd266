using static Inference.Graph.Functions;

namespace Inference.Graph;

/// <summary>A place where the rates of an ODE jump, or where a function of time turns, as at the top of a pulse.</summary>
/// <param name="Flag">A scalar that is constant on either side.</param>
/// <param name="Level">A smooth scalar that has a fixed value at the place.</param>
/// <param name="ReadsState">Whether the level depends on the state.</param>
internal sealed record OdeSwitch(Node Flag, Node Level, bool ReadsState)
{
    /// <summary>The switches of some rates, each after those that it is computed from.</summary>
    /// <remarks>
    /// Between two turns a function of time runs one way, so a flag that is the same at both ends of a piece has not changed within it.
    /// </remarks>
    public static OdeSwitch[] In(Node[] rates, Node time, Node[] states)
    {
        HashSet<Node> ofTime = Traversal.Dependents(rates, [time]), ofState = Traversal.Dependents(rates, states);
        return
        [
            .. from node in Traversal.Order(rates)
               where ofTime.Contains(node) || ofState.Contains(node)
               from found in Jump(node) is { } jump ? [jump] : Turns(node)
               from pair in Nodes.Elements(found.Flag).Zip(Nodes.Elements(found.Level))
               select new OdeSwitch(pair.First, pair.Second, ofState.Contains(node)),
        ];

        IEnumerable<(Node Flag, Node Level)> Turns(Node node) => node switch
        {
            _ when ofState.Contains(node) => [],
            _ when node.Is(Sin) || node.Is(Cos) => [(Floor.Of(node[0] / (Math.PI / 2)), node[0])],
            _ when node.Is(Max) || node.Is(Min) => [SignOf(node[0] - node[1])],
            _ when node.Is(Multiply) && Array.TrueForAll(node.Arguments, ofTime.Contains) => node.Arguments.Select(SignOf),
            _ when Array.Exists([Abs, Square, Pow, Exp, InvLogit, Tanh, Atan, Log1pExp], node.Is) && ofTime.Contains(node[0]) =>
                [SignOf(node[0])],
            _ => [],
        };
    }

    private static (Node Flag, Node Level)? Jump(Node node) => node switch
    {
        _ when node.Is(Less) || node.Is(LessOrEqual) => (node, node[0] - node[1]),
        _ when node.Is(Floor) => (node, node[0]),
        _ => null,
    };

    private static (Node Flag, Node Level) SignOf(Node level) => (Less.Of(level, 0), level);
}
