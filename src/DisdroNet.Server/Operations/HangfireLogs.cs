using DisdroNet.Server.Storage;
using Hangfire.AspNetCore;
using Hangfire.Logging;
using LogLevel = Hangfire.Logging.LogLevel;

namespace DisdroNet.Server.Operations;

/// <summary>Hangfire's log, less the stack trace that each of its threads writes again and again while the database is away.</summary>
internal sealed class HangfireLogs(ILoggerFactory loggers) : ILogProvider
{
    private readonly AspNetCoreLogProvider provider = new(loggers);

    public ILog GetLogger(string name) => new Quiet(provider.GetLogger(name));

    private sealed class Quiet(ILog log) : ILog
    {
        public bool Log(LogLevel logLevel, Func<string>? messageFunc, Exception? exception = null) =>
            log.Log(Database.IsAway(exception) ? LogLevel.Debug : logLevel, messageFunc, exception);
    }
}
