AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Divebell, a compute-to-data provider. The workers have a stack of their own, infra/workers.yaml.

Parameters:
  SecretArn:
    Type: String
    Default: ""
    AllowedPattern: "^(arn:.+:secretsmanager:.+)?$"
    Description: A secret with the provider's key, or with a JSON object of settings. Empty makes a new key.
  NetworkUrl:
    Type: String
    Default: ""
    Description: NETWORK_URL, the chain's RPC URL. One that holds an API key belongs in the secret instead.
  AquariusUrl:
    Type: String
    Default: ""
    Description: AQUARIUS_URL, the catalog that resolves DIDs. Empty uses the built-in one.
  IpfsGateway:
    Type: String
    Default: ""
    Description: IPFS_GATEWAY. Empty turns files of type ipfs off.
  ArweaveGateway:
    Type: String
    Default: ""
    Description: ARWEAVE_GATEWAY. Empty turns files of type arweave off.
  Operators:
    Type: String
    Default: ""
    Description: Addresses, with commas between, that may submit job files, inspect queues and redrive dead letters.
  Submitters:
    Type: String
    Default: ""
    Description: Further addresses that may submit job files, or * for everyone.
  VaultOwners:
    Type: String
    Default: ""
    Description: Further addresses that may create vaults, or * for everyone.
  Bridge:
    Type: String
    Default: ""
    Description: DIVEBELL_BRIDGE, the address of the contract that brings jobs. Empty turns that off.
  IpfsApi:
    Type: String
    Default: ""
    Description: DIVEBELL_IPFS_API, a node on which to pin cold events and contracts' results.
  PublishUrl:
    Type: String
    Default: ""
    Description: DIVEBELL_PUBLISH_URL, this provider's own address, if jobs may publish their results as assets.
  RelayUrl:
    Type: String
    Default: ""
    Description: Where infra/relay.yaml answers. Without it, downloads above 200 MB are refused.
  DomainName:
    Type: String
    Default: ""
    Description: A host name of your own for the API, which ocean.py needs.
  CertificateArn:
    Type: String
    Default: ""
    Description: An ACM certificate for DomainName, in this region.
  AlarmEmail:
    Type: String
    Default: ""
    Description: Who is told of alarms.
  LogLevel:
    Type: String
    Default: info
    AllowedValues: [error, warning, info, debug]
  OtlpEndpoint:
    Type: String
    Default: ""
    Description: OTEL_EXPORTER_OTLP_ENDPOINT, a collector for traces and metrics.
  RequestsPerSecond:
    Type: Number
    Default: 200
    MinValue: 1
    Description: Past this rate the API answers 429.
  LogDays:
    Type: Number
    Default: 30
    AllowedValues: [1, 3, 7, 14, 30, 90, 180, 365, 731, 3653]
    Description: How long logs are kept.
  SettingsVersion:
    Type: String
    Default: "1"
    Description: Change it to make every function read the secret again.
  SetGatewayLogRole:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: API Gateway has one role for logging in each account and region. Choose false if yours is set.

Rules:
  DomainHasCertificate:
    RuleCondition: !Not [!Equals [!Ref DomainName, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref CertificateArn, ""]]
        AssertDescription: DomainName needs CertificateArn.

Conditions:
  MakesKey: !Equals [!Ref SecretArn, ""]
  HasDomain: !Not [!Equals [!Ref DomainName, ""]]
  SetsGatewayLogRole: !Equals [!Ref SetGatewayLogRole, "true"]

Globals:
  Function:
    CodeUri: functions
    Handler: bootstrap
    Runtime: provided.al2023
    Architectures: [x86_64]
    # CPU grows with memory, and a cold start is mostly TLS handshakes.
    MemorySize: 512
    Timeout: 29
    LoggingConfig: {LogGroup: !Ref FunctionLogs}
    Environment:
      Variables:
        DIVEBELL_SECRET_ID: !If [MakesKey, !Ref ProviderKey, !Ref SecretArn]
        SETTINGS_VERSION: !Ref SettingsVersion
        LOG_LEVEL: !Ref LogLevel
        OTEL_EXPORTER_OTLP_ENDPOINT: !Ref OtlpEndpoint
        OTEL_SERVICE_NAME: !Ref AWS::StackName
        DIVEBELL_TABLE: !Ref Table
        DIVEBELL_BUCKET: !Ref Bucket
        DIVEBELL_QUEUE_URL_PREFIX: !Sub https://sqs.${AWS::Region}.${AWS::URLSuffix}/${AWS::AccountId}/${AWS::StackName}-
        DIVEBELL_OPERATORS: !Ref Operators
        DIVEBELL_SUBMITTERS: !Ref Submitters
        DIVEBELL_VAULT_OWNERS: !Ref VaultOwners
        DIVEBELL_BRIDGE: !Ref Bridge
        DIVEBELL_IPFS_API: !Ref IpfsApi
        DIVEBELL_PUBLISH_URL: !Ref PublishUrl
        DIVEBELL_RELAY_URL: !Ref RelayUrl
        NETWORK_URL: !Ref NetworkUrl
        AQUARIUS_URL: !Ref AquariusUrl
        IPFS_GATEWAY: !Ref IpfsGateway
        ARWEAVE_GATEWAY: !Ref ArweaveGateway

Resources:
  # ---- State. All of it outlives the stack, since none of it can be made again.

  ProviderKey:
    Type: AWS::SecretsManager::Secret
    Condition: MakesKey
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Description: Divebell's settings. Published assets are encrypted to PROVIDER_PRIVATE_KEY.
      GenerateSecretString:
        SecretStringTemplate: "{}"
        GenerateStringKey: PROVIDER_PRIVATE_KEY
        PasswordLength: 64
        ExcludeCharacters: ghijklmnopqrstuvwxyz
        ExcludePunctuation: true
        ExcludeUppercase: true

  Table:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: dueShard, AttributeType: S}
        - {AttributeName: inboxOf, AttributeType: S}
        - {AttributeName: dueAt, AttributeType: "N"}
      KeySchema: [{AttributeName: pk, KeyType: HASH}, {AttributeName: sk, KeyType: RANGE}]
      GlobalSecondaryIndexes:
        - IndexName: due
          KeySchema: [{AttributeName: dueShard, KeyType: HASH}, {AttributeName: dueAt, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
        - IndexName: inbox
          KeySchema: [{AttributeName: inboxOf, KeyType: HASH}, {AttributeName: dueAt, KeyType: RANGE}]
          Projection: {ProjectionType: KEYS_ONLY}
      TimeToLiveSpecification: {AttributeName: expiresAt, Enabled: true}
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}

  # Not versioned: a result that its owner deletes has to be gone.
  Bucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption:
        ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]
      PublicAccessBlockConfiguration:
        {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      # Browsers follow the redirect to a large file's presigned URL, and put the parts of an upload.
      CorsConfiguration:
        CorsRules:
          - AllowedOrigins: ["*"]
            AllowedMethods: [GET, PUT]
            AllowedHeaders: ["*"]
            ExposedHeaders: [Content-Disposition, Content-Range]
      LifecycleConfiguration:
        Rules:
          - {Id: abandoned-uploads, Status: Enabled, AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}}
          - {Id: unsettled-uploads, Status: Enabled, Prefix: uploads/, ExpirationInDays: 2}
          - {Id: old-dead-letters, Status: Enabled, Prefix: dead-letters/, ExpirationInDays: 30}
          - Id: unread-results
            Status: Enabled
            Prefix: jobs/
            Transitions: [{StorageClass: INTELLIGENT_TIERING, TransitionInDays: 30}]

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Bucket: !Ref Bucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt Bucket.Arn, !Sub "${Bucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}

  # ---- Queues. Each hides a message for six times its function's timeout. The broker gives an evaluation ten
  # deliveries and counts them itself; SQS also counts waits for a busy job, so its limit is only a backstop.

  EvaluationsHigh:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: !Sub ${AWS::StackName}-evaluations-high
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 30}

  Evaluations:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: !Sub ${AWS::StackName}-evaluations
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 30}

  EvaluationsLow:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: !Sub ${AWS::StackName}-evaluations-low
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 30}

  Intake:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: !Sub ${AWS::StackName}-intake
      SqsManagedSseEnabled: true
      VisibilityTimeout: 360
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetters.Arn, maxReceiveCount: 10}

  # A dead letter keeps the age that it had, so this queue holds messages longest.
  DeadLetters:
    Type: AWS::SQS::Queue
    Properties:
      QueueName: !Sub ${AWS::StackName}-dead-letters
      SqsManagedSseEnabled: true
      VisibilityTimeout: 180
      MessageRetentionPeriod: 1209600

  DefaultPool:
    Type: AWS::Serverless::Application
    DependsOn: [DeadLetters, Monitoring]
    Properties:
      Location: infra/pool.yaml
      Parameters: {ProviderStack: !Ref AWS::StackName, Pool: default}

  # ---- What functions may do. Each has a role of its own, with only those of these policies that it names.

  May:
    Type: AWS::Serverless::Application
    Properties:
      Location: infra/policies.yaml
      Parameters:
        TableArn: !GetAtt Table.Arn
        BucketArn: !GetAtt Bucket.Arn
        QueueArnPrefix: !Sub arn:${AWS::Partition}:sqs:${AWS::Region}:${AWS::AccountId}:${AWS::StackName}-
        SecretArn: !If [MakesKey, !Ref ProviderKey, !Ref SecretArn]

  # ---- The API. The router answers preflights and wrong methods itself, so paths take ANY.

  Api:
    Type: AWS::Serverless::Api
    Properties:
      Name: !Ref AWS::StackName
      StageName: live
      OpenApiVersion: 3.0.1
      EndpointConfiguration: {Type: REGIONAL}
      BinaryMediaTypes: ["*~1*"]
      MethodSettings:
        - ResourcePath: /*
          HttpMethod: "*"
          ThrottlingRateLimit: !Ref RequestsPerSecond
          ThrottlingBurstLimit: !Ref RequestsPerSecond
      # Signatures and tickets travel in the query, which is not logged.
      AccessLogSetting:
        DestinationArn: !Sub arn:${AWS::Partition}:logs:${AWS::Region}:${AWS::AccountId}:log-group:${AccessLogs}
        Format: >-
          {"id":"$context.requestId","time":"$context.requestTime","ip":"$context.identity.sourceIp",
          "method":"$context.httpMethod","route":"$context.resourcePath","status":"$context.status",
          "bytes":"$context.responseLength","ms":"$context.responseLatency"}
      # Clients read `error`, and browsers need the header, also when it is the gateway that refuses.
      GatewayResponses:
        DEFAULT_4XX:
          ResponseParameters: {Headers: {Access-Control-Allow-Origin: "'*'"}}
          ResponseTemplates: {application/json: '{"error":$context.error.messageString}'}
        DEFAULT_5XX:
          ResponseParameters: {Headers: {Access-Control-Allow-Origin: "'*'"}}
          ResponseTemplates: {application/json: '{"error":$context.error.messageString}'}
      # This makes the stage wait for the log role. DependsOn cannot be conditional.
      Tags: {LogRole: !If [SetsGatewayLogRole, !GetAtt GatewayLogRole.Outputs.Name, existing]}

  GatewayLogRole:
    Type: AWS::Serverless::Application
    Condition: SetsGatewayLogRole
    Properties:
      Location: infra/gateway-log-role.yaml

  Domain:
    Type: AWS::ApiGateway::DomainName
    Condition: HasDomain
    Properties:
      DomainName: !Ref DomainName
      RegionalCertificateArn: !Ref CertificateArn
      EndpointConfiguration: {Types: [REGIONAL]}
      SecurityPolicy: TLS_1_2

  DomainMapping:
    Type: AWS::ApiGateway::BasePathMapping
    Condition: HasDomain
    Properties: {DomainName: !Ref Domain, RestApiId: !Ref Api, Stage: !Ref Api.Stage}

  DiscoveryFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies: [!GetAtt May.Outputs.ReadSecret]
      Events:
        Root: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /}}
        Health: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /health}}
        Spec: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /spec}}
        Docs: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/docs}}
        Provider: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/provider}}
        Console: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /console}}
        ConsoleFiles: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/console/{file}"}}
        NotFound: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/{proxy+}"}}
        # A preflight's answer has no body, and a streamed answer without one can hang.
        Preflight: {Type: Api, Properties: {RestApiId: !Ref Api, Method: OPTIONS, Path: /api/services/download}}
        OldPreflight: {Type: Api, Properties: {RestApiId: !Ref Api, Method: OPTIONS, Path: /api/v1/services/download}}
        NodeRoot: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node}}
        NodePreflight:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: OPTIONS, Path: /node/api/services/download}}
        LogsPreflight:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: OPTIONS, Path: /node/api/services/computeStreamableLogs}}
        NodeEscrow:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/initializeCompute}}

  AssetsFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ResolveAssets
        - !GetAtt May.Outputs.ReadVaults
      Events:
        Encrypt: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/encrypt}}
        OldEncrypt: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/services/encrypt}}
        FileInfo: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/fileinfo}}
        Quote: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/initialize}}
        JobQuote: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/initializeCompute}}
        Container: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/validateContainer}}
        FileInfoCamel: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/fileInfo}}
        NodeEncrypt: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/encrypt}}
        NodeFileInfo: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/fileinfo}}
        NodeFileInfoCamel:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/fileInfo}}
        NodeAssets:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/node/api/aquarius/assets/ddo/{proxy+}"}}

  CredentialsFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.SpendCredentials
        - !GetAtt May.Outputs.ResolveAssets
        - !GetAtt May.Outputs.ReadVaults
      Events:
        Nonce: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/nonce}}
        OldNonce: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/services/nonce}}
        OldQuote: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/services/initialize}}
        Decrypt: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/decrypt}}
        NewToken: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/createAuthToken}}
        EndToken: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/deleteAuthToken}}
        NodeNonce: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/nonce}}
        NodeQuote: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/initialize}}
        NodeDecrypt: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/decrypt}}
        NodeTokens:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/node/api/services/auth/{proxy+}"}}
        JobTokens: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/tokens}}

  DownloadFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-stream}}
    Properties:
      Timeout: 900
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.SpendCredentials
        - !GetAtt May.Outputs.ResolveAssets
        - !GetAtt May.Outputs.ReadVaults
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ReadResults
        - !GetAtt May.Outputs.RecordDisclosures
      Events:
        Get:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: GET, Path: /api/services/download,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}
        Post:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: POST, Path: /api/services/download,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}
        OldGet:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: GET, Path: /api/v1/services/download,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}
        OldPost:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: POST, Path: /api/v1/services/download,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}
        Ticket:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: GET, Path: /api/services/relay,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}
        NodeGet:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: GET, Path: /node/api/services/download,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}
        NodeLogs:
          Type: Api
          Properties: {RestApiId: !Ref Api, Method: GET, Path: /node/api/services/computeStreamableLogs,
            ResponseTransferMode: RESPONSE_STREAM, TimeoutInMillis: 900000}

  ComputeFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.ReadResults
        - !GetAtt May.Outputs.StoreTasks
        - !GetAtt May.Outputs.DeleteResults
        - !GetAtt May.Outputs.ResolveAssets
        - !GetAtt May.Outputs.ReadVaults
      Events:
        Compute: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/compute}}
        OldCompute: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/services/compute}}
        Offers: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/computeEnvironments}}
        NodeCompute: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/compute}}
        NodeFree: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/freeCompute}}
        NodeOffers:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/computeEnvironments}}

  # Buffered: a result above 4 MB comes from the bucket itself, which is faster than a stream and costs less.
  ResultsFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.SpendCredentials
        - !GetAtt May.Outputs.SpendSignatures
        - !GetAtt May.Outputs.ReadResults
        - !GetAtt May.Outputs.RecordDisclosures
        - !GetAtt May.Outputs.ResolveAssets
      Events:
        Ocean: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/services/computeResult}}
        Node: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /node/api/services/computeResult}}
        List: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/results"}}
        History: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/history"}}
        Runs: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/executions"}}
        Files:
          {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/executions/{proxy+}"}}
        Receipt: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/receipt"}}
        Requests: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/requests}}
        Rejection: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/intake/{digest}"}}

  JobsFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.StoreTasks
        - !GetAtt May.Outputs.DeleteResults
      Events:
        Jobs: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/jobs}}
        Job: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}"}}
        Stop: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/stop"}}
        Rerun: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/jobs/{job}/rerun"}}

  # Takes inputs that are too large for one request, in parts. Hashing a whole one needs the CPU that comes with memory.
  UploadsFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      MemorySize: 1024
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.KeepUploads
      Events:
        Upload: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/uploads/{proxy+}"}}

  ReviewFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.ReadResults
        - !GetAtt May.Outputs.ReadRecords
      Events:
        Reviews: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/reviews}}
        Review: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/reviews/{proxy+}"}}
        Audit: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/audit}}
        Record: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/v1/audit/{proxy+}"}}

  VaultsFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.KeepVaults
      Events:
        Names: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /vaults}}
        List: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /v2/vaults}}
        Vault: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/vaults/{proxy+}"}}
        Event: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/events/{proxy+}"}}

  CatalogFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ResolveAssets
      Events:
        Aquarius: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: "/api/aquarius/{proxy+}"}}

  FleetFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-api}}
    Properties:
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.Operate
      Events:
        Nodes: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/nodes}}
        Queues: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/queues}}
        Letters: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/dead-letters}}
        Redrive: {Type: Api, Properties: {RestApiId: !Ref Api, Method: ANY, Path: /api/v1/dead-letters/redrive}}

  # ---- Behind the queues. The triggers are written out, because SAM's SQS event lets a function read every queue.

  SchedulerFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-events}}
    Properties:
      Timeout: 30
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.DeleteResults
        - !GetAtt May.Outputs.Schedule

  IntakeFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-events}}
    Properties:
      Timeout: 60
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.StoreTasks
        - !GetAtt May.Outputs.ReadVaults
        - !GetAtt May.Outputs.ConsumeIntake

  DeadLetterFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-events}}
    Properties:
      Timeout: 30
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.BuryDeadLetters
        - !GetAtt May.Outputs.DeleteResults

  SweeperFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-events}}
    Properties:
      Timeout: 55
      Policies: [!GetAtt May.Outputs.ReadSecret, !GetAtt May.Outputs.Sweep]
      # The next minute's sweep is the retry.
      EventInvokeConfig: {MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 60}
      Events:
        Timer: {Type: Schedule, Properties: {Schedule: rate(1 minute)}}

  # Follows the chains, settles uploads, moves events to the cold tier, and answers the bridge. Runs may overlap.
  ChoresFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: rust-cargolambda, BuildProperties: {Binary: divebell-lambda-events}}
    Properties:
      Timeout: 900
      Policies:
        - !GetAtt May.Outputs.ReadSecret
        - !GetAtt May.Outputs.ReadTable
        - !GetAtt May.Outputs.ChangeJobs
        - !GetAtt May.Outputs.StoreTasks
        - !GetAtt May.Outputs.ReadResults
        - !GetAtt May.Outputs.KeepVaults
        - !GetAtt May.Outputs.KeepUploads
        - !GetAtt May.Outputs.DoChores
        - !GetAtt May.Outputs.DeleteResults
      EventInvokeConfig: {MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 60}
      Events:
        Timer: {Type: Schedule, Properties: {Schedule: rate(1 minute), Input: '{"task": "chores"}'}}

  EvaluationsHighTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties: {EventSourceArn: !GetAtt EvaluationsHigh.Arn, FunctionName: !Ref SchedulerFunction,
      FunctionResponseTypes: [ReportBatchItemFailures], ScalingConfig: {MaximumConcurrency: 50}}

  EvaluationsTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties: {EventSourceArn: !GetAtt Evaluations.Arn, FunctionName: !Ref SchedulerFunction,
      FunctionResponseTypes: [ReportBatchItemFailures], ScalingConfig: {MaximumConcurrency: 50}}

  EvaluationsLowTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties: {EventSourceArn: !GetAtt EvaluationsLow.Arn, FunctionName: !Ref SchedulerFunction,
      FunctionResponseTypes: [ReportBatchItemFailures], ScalingConfig: {MaximumConcurrency: 10}}

  IntakeTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties: {EventSourceArn: !GetAtt Intake.Arn, FunctionName: !Ref IntakeFunction,
      FunctionResponseTypes: [ReportBatchItemFailures], ScalingConfig: {MaximumConcurrency: 20}}

  DeadLettersTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties: {EventSourceArn: !GetAtt DeadLetters.Arn, FunctionName: !Ref DeadLetterFunction,
      FunctionResponseTypes: [ReportBatchItemFailures], ScalingConfig: {MaximumConcurrency: 2}}

  # ---- Logs and alarms

  FunctionLogs:
    Type: AWS::Logs::LogGroup
    Properties: {LogGroupName: !Sub "/divebell/${AWS::StackName}/functions", RetentionInDays: !Ref LogDays}

  AccessLogs:
    Type: AWS::Logs::LogGroup
    Properties: {LogGroupName: !Sub "/divebell/${AWS::StackName}/access", RetentionInDays: !Ref LogDays}

  Monitoring:
    Type: AWS::Serverless::Application
    Properties:
      Location: infra/monitoring.yaml
      Parameters:
        ProviderStack: !Ref AWS::StackName
        AlarmEmail: !Ref AlarmEmail
        Table: !Ref Table
        FunctionLogs: !Ref FunctionLogs
        Scheduler: !Ref SchedulerFunction
        Intake: !Ref IntakeFunction
        DeadLetter: !Ref DeadLetterFunction
        Sweeper: !Ref SweeperFunction
        Chores: !Ref ChoresFunction

Outputs:
  ProviderUrl:
    Value: !If [HasDomain, !Sub "https://${Domain}", !Sub "https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}/live"]
  DomainTarget:
    Condition: HasDomain
    Description: Point DomainName here, with a CNAME or alias record.
    Value: !GetAtt Domain.RegionalDomainName
  Secret:
    Description: DIVEBELL_SECRET_ID
    Value: !If [MakesKey, !Ref ProviderKey, !Ref SecretArn]
    Export: {Name: !Sub "${AWS::StackName}-Secret"}
  Table:
    Description: DIVEBELL_TABLE
    Value: !Ref Table
    Export: {Name: !Sub "${AWS::StackName}-Table"}
  Bucket:
    Description: DIVEBELL_BUCKET
    Value: !Ref Bucket
    Export: {Name: !Sub "${AWS::StackName}-Bucket"}
  QueueUrlPrefix:
    Description: DIVEBELL_QUEUE_URL_PREFIX
    Value: !Sub https://sqs.${AWS::Region}.${AWS::URLSuffix}/${AWS::AccountId}/${AWS::StackName}-
    Export: {Name: !Sub "${AWS::StackName}-QueueUrlPrefix"}
  WorkerPolicy:
    Description: All that a worker needs, wherever it runs.
    Value: !GetAtt May.Outputs.Work
    Export: {Name: !Sub "${AWS::StackName}-WorkerPolicy"}
  RelayPolicy:
    Description: What the relay needs beside the secret.
    Value: !GetAtt May.Outputs.ReadVaults
    Export: {Name: !Sub "${AWS::StackName}-RelayPolicy"}
  ProducerPolicy:
    Description: For those who send batches to the intake queue.
    Value: !GetAtt May.Outputs.Produce
