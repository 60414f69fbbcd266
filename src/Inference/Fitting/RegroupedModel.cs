using Inference.Compiler.Loops;
using Inference.Graph;
using Inference.Planning;

namespace Inference;

/// <summary>
/// A model whose loops have become array code before it is planned, so that the planner reads a few nodes and not millions.
/// </summary>
internal static class RegroupedModel
{
    // Discrete unknowns that were declared one by one are summed out one by one, from terms that must then stay apart.
    private const int MostDiscreteUnknowns = 4;

    /// <summary>The model with a few added terms in place of its observations and added terms; the same one if it has no loops.</summary>
    public static StateFunctions Of(StateFunctions written)
    {
        ModelDefinition model = written.Definition;

        // Conjugacy reads the observations as they were declared.
        if (written.Options.Interpret || written.Choices.Kinds.Count > 0 || written.Choices.Own.Count > 0
            || model.Unknowns.Count(unknown => unknown.IsDiscrete) > MostDiscreteUnknowns
            || Array.Exists(model.Declarations, declared => declared is Unknown unknown && unknown.Constraint != unknown.ValueConstraint))
        {
            return written;
        }

        Node[] terms =
            [.. model.Terms.Where(term => term.Kind is TermKind.Observation or TermKind.Added).Select(term => Nodes.Sum(term.Value))];

        // To the planner, each step of a scan reads every element of a discrete unknown, so scans wait until it has finished.
        if (Regrouping.Total(terms, findsScans: model.DiscreteLength == 0) is not { } regrouped)
        {
            return written;
        }

        List<Declaration> declarations =
            [.. model.Declarations.Where(declared => declared is Unknown or KeptValue or AddedTerm { IsJacobian: true })];
        Stack<Node> pending = new([regrouped]);
        for (var opened = new NodeSet(); pending.TryPop(out Node? term);)
        {
            if (term.Is(Functions.Add) && opened.Add(term))
            {
                pending.Push(term[1]);
                pending.Push(term[0]);
            }
            else
            {
                declarations.Add(new AddedTerm("the likelihood", new(term)));
            }
        }

        return new StateFunctions(model.Rewrite(declarations), written.Choices, written.Options);
    }
}
