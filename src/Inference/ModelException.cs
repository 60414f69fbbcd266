namespace Inference;

/// <summary>A model has a mistake. The message names the variable, the element and the value where it can.</summary>
public sealed class ModelException : InputException
{
    /// <summary>Creates the exception.</summary>
    public ModelException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
