namespace DisdroNet.Server.Hosting;

/// <summary>A well-formed request that cannot be granted. The API answers with the status, and a page shows the message.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>For a 429 or a 503, where the usual few seconds are not the right wait.</summary>
    public TimeSpan? RetryAfter { get; init; }

    public static RefusedException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static RefusedException Conflict(string message) => new(StatusCodes.Status409Conflict, message);
}
