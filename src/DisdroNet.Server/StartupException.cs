namespace DisdroNet.Server;

/// <summary>The server cannot start, or a command cannot do its work. The message is one line that tells the operator what to do.</summary>
internal sealed class StartupException(string message, Exception? innerException = null) : Exception(message, innerException);
