namespace DisdroNet.Server.Hosting;

/// <summary>A well-formed request that cannot be granted. The API answers with the status, and a page shows the message.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;

    public static RefusedException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static RefusedException Conflict(string message) => new(StatusCodes.Status409Conflict, message);
}
