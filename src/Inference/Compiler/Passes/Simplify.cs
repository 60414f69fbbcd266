using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>
/// Folds constants and applies the identities that change no value. Other passes build on it, so that their rules see plain forms.
/// </summary>
internal class Simplify : Pass
{
    protected override Node? Rewrite(Node node) => Tidy(node) ?? FoldConstants.Rewrite(node);

    protected static Node? Tidy(Node node) => node.Length == 0 ? null : Identities.Rewrite(node) ?? IndexAlgebra.Rewrite(node);
}
