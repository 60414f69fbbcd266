namespace Inference;

/// <summary>Data, a file or an option cannot be used. The message names the cause and is meant for the user.</summary>
public class InputException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    public InputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
