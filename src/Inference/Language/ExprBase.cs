using System.ComponentModel;

namespace Inference;

/// <summary>Keeps <see cref="Expr.Length"/> a property for programs that were compiled against one, and for reflection.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ExprBase
{
    private protected ExprBase()
    {
    }

    /// <summary>The number of elements.</summary>
    public int Length => ((Expr)this).Length;
}
