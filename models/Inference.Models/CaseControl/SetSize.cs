namespace Inference.Models.CaseControl;

/// <summary>How many matched sets have a certain number of cases and of controls.</summary>
public sealed record SetSize
{
    internal SetSize(int cases, int controls, int sets) => (Cases, Controls, Sets) = (cases, controls, sets);

    /// <summary>The cases in each of these sets.</summary>
    public int Cases { get; }

    /// <summary>The controls in each.</summary>
    public int Controls { get; }

    /// <summary>The number of such sets.</summary>
    public int Sets { get; }
}
