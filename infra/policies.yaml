AWSTemplateFormatVersion: "2010-09-09"
Description: Part of Divebell's template.yaml. One policy for each thing that a function or a worker may do.

Parameters:
  TableArn: {Type: String}
  BucketArn: {Type: String}
  QueueArnPrefix: {Type: String}
  SecretArn: {Type: String}

Resources:
  # Read the provider's key and settings.
  ReadSecret:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: secretsmanager:GetSecretValue
            Resource: !Ref SecretArn

  # Read and spend nonces, and look up and revoke tokens.
  SpendCredentials:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:PutItem]
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["owner#*", "signed#*"]}}

  # Note that a signature has fetched a job's result.
  SpendSignatures:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: dynamodb:PutItem
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["job#*"]}}

  # Note, for a job's data owners, what has been sent of it.
  RecordDisclosures:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: dynamodb:PutItem
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["record#*"]}}

  # Read the long form of what a job was admitted with.
  ReadRecords:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: s3:GetObject
            Resource: !Sub "${BucketArn}/records/*"

  # Read records by their keys. Nothing scans.
  ReadTable:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query]
            Resource: !Ref TableArn

  # Write records, and wake the scheduler.
  ChangeJobs:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
            Resource: !Ref TableArn
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: !Sub "${QueueArnPrefix}evaluations*"

  # Keep a task or an audit record that is too large for the table, and take it back if the job is refused.
  StoreTasks:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [s3:PutObject, s3:DeleteObject]
            Resource: [!Sub "${BucketArn}/jobs/*-task-*", !Sub "${BucketArn}/records/*"]
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn
            Condition: {StringLike: {s3:prefix: ["jobs/*-task-*", "records/*"]}}

  # Read results. Without ListBucket, S3 calls a missing one forbidden.
  ReadResults:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: s3:GetObject
            Resource: !Sub "${BucketArn}/jobs/*"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn

  # Delete what a job left in the bucket.
  DeleteResults:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: s3:DeleteObject
            Resource: !Sub "${BucketArn}/jobs/*"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn
            Condition: {StringLike: {s3:prefix: "jobs/*"}}

  # Read the built-in catalog. An unknown DID makes the caller follow the chain, so it writes there too.
  ResolveAssets:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem]
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["asset#*", "chain#*", "chore#*", catalog]}}

  # Open an asset's file that is in a vault.
  ReadVaults:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: dynamodb:GetItem
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["vault#*"]}}
          - Effect: Allow
            Action: s3:GetObject
            Resource: !Sub "${BucketArn}/vaults/*"

  # Make vaults, write and serve events, and hand out the URLs of an upload. A refused write is taken back.
  KeepVaults:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query, dynamodb:PutItem, dynamodb:UpdateItem]
            Resource: !Ref TableArn
            Condition:
              ForAllValues:StringLike: {dynamodb:LeadingKeys: ["vault#*", "namespace#*", "cid#*", "owner#*", "chore#*"]}
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
            Resource: !Sub "${BucketArn}/vaults/*"
          - Effect: Allow
            Action: [s3:PutObject, s3:AbortMultipartUpload]
            Resource: !Sub "${BucketArn}/uploads/*"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn
            Condition: {StringLike: {s3:prefix: "vaults/*"}}

  # Take, hash and delete uploaded inputs. Without ListBucket, S3 calls a missing part forbidden.
  KeepUploads:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["uploads#*"]}}
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject, s3:DeleteObject]
            Resource: !Sub "${BucketArn}/inputs/*"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn

  # Find the chores that are due, and turn uploads into events.
  DoChores:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: dynamodb:Query
            Resource: !Sub "${TableArn}/index/due"
          - Effect: Allow
            Action: [s3:GetObject, s3:DeleteObject, s3:ListMultipartUploadParts]
            Resource: !Sub "${BucketArn}/uploads/*"

  # Take evaluations, offer executions, and give up on a message.
  Schedule:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
            Resource: !Sub "${QueueArnPrefix}evaluations*"
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: [!Sub "${QueueArnPrefix}executions-*", !Sub "${QueueArnPrefix}dead-letters"]

  # Take requests from the intake queue.
  ConsumeIntake:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
            Resource: !Sub "${QueueArnPrefix}intake"

  # Take dead letters, and keep those that name no job.
  BuryDeadLetters:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
            Resource: !Sub "${QueueArnPrefix}dead-letters"
          - Effect: Allow
            Action: s3:PutObject
            Resource: !Sub "${BucketArn}/dead-letters/*"

  # Find what is overdue, wake the scheduler for it, and measure the backlog.
  Sweep:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: dynamodb:Query
            Resource: !Sub "${TableArn}/index/due"
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:PutItem]
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["job#*"]}}
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: !Sub "${QueueArnPrefix}evaluations*"
          - Effect: Allow
            Action: sqs:GetQueueAttributes
            Resource: !Sub "${QueueArnPrefix}executions-*"

  # Measure the queues, and send dead letters round again.
  Operate:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: sqs:GetQueueAttributes
            Resource: [!Sub "${QueueArnPrefix}evaluations*", !Sub "${QueueArnPrefix}executions-*"]
          - Effect: Allow
            Action: sqs:GetQueueAttributes
            Resource: [!Sub "${QueueArnPrefix}intake", !Sub "${QueueArnPrefix}dead-letters"]
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: !Sub "${QueueArnPrefix}intake"
          - Effect: Allow
            Action: [s3:GetObject, s3:DeleteObject]
            Resource: !Sub "${BucketArn}/dead-letters/*"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn

  # Send requests to the intake queue. Each still needs its signature.
  Produce:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: !Sub "${QueueArnPrefix}intake"

  # Claim and run executions. A worker cannot touch nonces or tokens, nor read the provider's key.
  Work:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query]
            Resource: !Ref TableArn
            Condition:
              ForAllValues:StringLike: {dynamodb:LeadingKeys: ["job#*", "vault#*", "uploads#*", "environment#*", "nodes"]}
          - Effect: Allow
            Action: [dynamodb:PutItem, dynamodb:UpdateItem, dynamodb:DeleteItem]
            Resource: !Ref TableArn
            Condition: {ForAllValues:StringLike: {dynamodb:LeadingKeys: ["job#*", "logs#*", "environment#*", "nodes"]}}
          - Effect: Allow
            Action: dynamodb:Query
            Resource: !Sub "${TableArn}/index/inbox"
          - Effect: Allow
            Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility]
            Resource: !Sub "${QueueArnPrefix}executions-*"
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: [!Sub "${QueueArnPrefix}evaluations*", !Sub "${QueueArnPrefix}executions-*"]
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
            Resource: !Sub "${BucketArn}/jobs/*"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: !Ref BucketArn
            Condition: {StringLike: {s3:prefix: "jobs/*"}}
          - Effect: Allow
            Action: s3:ListBucketMultipartUploads
            Resource: !Ref BucketArn
          - Effect: Allow
            Action: s3:GetObject
            Resource: [!Sub "${BucketArn}/vaults/*", !Sub "${BucketArn}/inputs/*"]

Outputs:
  ReadSecret: {Value: !Ref ReadSecret}
  SpendCredentials: {Value: !Ref SpendCredentials}
  SpendSignatures: {Value: !Ref SpendSignatures}
  RecordDisclosures: {Value: !Ref RecordDisclosures}
  ReadRecords: {Value: !Ref ReadRecords}
  ReadTable: {Value: !Ref ReadTable}
  ChangeJobs: {Value: !Ref ChangeJobs}
  StoreTasks: {Value: !Ref StoreTasks}
  ReadResults: {Value: !Ref ReadResults}
  DeleteResults: {Value: !Ref DeleteResults}
  ResolveAssets: {Value: !Ref ResolveAssets}
  ReadVaults: {Value: !Ref ReadVaults}
  KeepVaults: {Value: !Ref KeepVaults}
  KeepUploads: {Value: !Ref KeepUploads}
  DoChores: {Value: !Ref DoChores}
  Schedule: {Value: !Ref Schedule}
  ConsumeIntake: {Value: !Ref ConsumeIntake}
  BuryDeadLetters: {Value: !Ref BuryDeadLetters}
  Sweep: {Value: !Ref Sweep}
  Operate: {Value: !Ref Operate}
  Produce: {Value: !Ref Produce}
  Work: {Value: !Ref Work}
