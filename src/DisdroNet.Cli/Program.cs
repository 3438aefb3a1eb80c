using DisdroNet.Cli;

return await Tool.RunAsync(args);
