namespace Inference;

/// <summary>How an unknown is updated. <see cref="Model.SetStep"/> takes one to overrule the plan.</summary>
public enum StepKind
{
    /// <summary>The engine chooses.</summary>
    Auto,

    /// <summary>A continuous unknown moves with the others in one NUTS or HMC step.</summary>
    Gradient,

    /// <summary>A finite discrete unknown whose elements are independent given the rest is summed out, and drawn afterwards.</summary>
    SumOut,

    /// <summary>Each element of a finite discrete unknown is drawn by trying all its values.</summary>
    Enumeration,

    /// <summary>Each element, discrete or continuous, is updated by slice sampling.</summary>
    Slice,

    /// <summary>A continuous unknown with a conjugate prior is drawn from its conditional distribution.</summary>
    Conjugate,
}
