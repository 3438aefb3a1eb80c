namespace DisdroNet.Core;

/// <summary>
/// Something a user supplied cannot be used. The message is one line, written for that user, that names the cause and the place.
/// The command line turns it into exit code 1 and the API into a 4xx.
/// </summary>
public class BadInputException(string message, Exception? innerException = null) : Exception(message, innerException)
{
    /// <summary>The line of the input at fault, counted from 1, where there is one.</summary>
    public long? Line { get; init; }
}
